#pragma once

#include <filesystem>
#include <map>

#include "config/yaml_source.hpp"
#include "hambridge/options.hpp"

namespace hambridge::host {

/// Options, and where they stand in the file.
struct located_options {
  options values{};
  int line = 0;
  std::map<std::string, int> lines{};
  bool complete = true;  ///< No value was bad or missing.

  [[nodiscard]] int line_of(const std::string& name) const {
    return lines.contains(name) ? lines.at(name) : line;
  }
};

/// Reads YAML entries by an option table, reporting all that is wrong with them.
class option_reader {
 public:
  option_reader(std::filesystem::path folder, diagnostics& errors)
      : folder_(std::move(folder)), errors_(errors) {}

  /// Reads the mapping `section`, which `where` names in messages. Entries whose keys are among
  /// `others` are not read but moved to `rest`.
  located_options read(const yaml_entry& section, const std::string& where,
                       const option_table& table, const std::vector<std::string>& others = {},
                       std::vector<yaml_entry>* rest = nullptr);

  std::optional<json> read_value(const option& described, const yaml_entry& entry,
                                 const std::string& where);

  /// The text of a value with its variables filled in, or nothing after reporting why not.
  std::optional<std::string> read_text(const yaml_entry& entry, const std::string& where);

 private:
  json read_tables(const option& described, const yaml_entry& entry, const std::string& where,
                   located_options& outer);
  std::optional<json> read_scalar(const option& described, const YAML::Node& node, int line,
                                  const std::string& where);

  std::filesystem::path folder_;
  diagnostics& errors_;
};

}  // namespace hambridge::host
