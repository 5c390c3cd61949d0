#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "hambridge/json.hpp"
#include "hambridge/time.hpp"

namespace hambridge {

enum class option_type : std::uint8_t {
  boolean,
  integer,
  duration,
  size,
  text,
  secret,  ///< Never repeated in a message.
  path,    ///< Made absolute, starting from the configuration file's folder.
  callsign,
  choice,
  event_pattern,    ///< "instance/event"; `*` stands for either. Checked against the instances.
  request_pattern,  ///< "instance/request", likewise.
  peer,             ///< The callsign of a gateway whose events this instance brings in.
  command,          ///< With `list`: a program, found like a path or on PATH, and its arguments.
  tables,           ///< Names that the user chooses, each with the options in `members`.
};

/// One row of the table that drives parsing, `check`, `plugins` and the docs.
struct option {
  std::string name{};
  option_type type = option_type::text;
  std::string help{};
  std::optional<std::string> default_value{};  ///< As a user would write it.
  bool required = false;
  bool list = false;  ///< Takes several values. One alone counts as a list of one.
  std::vector<std::string> choices{};
  std::int64_t min = 0;  ///< Bounds of an integer, a duration (ms) or a size (bytes).
  std::int64_t max = std::numeric_limits<std::int64_t>::max();
  /// A further check of a value that is text: says what is wrong with it, if anything.
  std::function<std::optional<std::string>(std::string_view)> check{};
  /// Of `tables`. A name with one value in place of a table sets the first of these.
  std::vector<option> members{};
};

/// Makes an `option::check` of a function that parses text into a `result`.
template <auto Parse>
std::optional<std::string> problem_of(std::string_view text) {
  const auto parsed = Parse(text);
  return parsed ? std::nullopt : std::optional(parsed.error().message);
}

using option_table = std::vector<option>;

std::string type_name(const option& described);

/// Reads one value, or one item of a list. The error does not repeat the value.
result<json> parse_option(const option& described, std::string_view text);

/// Checked values. Asking for one that is not there, or by the wrong type, throws.
class options {
 public:
  /// Holds the table's defaults.
  explicit options(const option_table& table = {});

  /// The defaults with `given` on top; list items are separated by commas. A member of `tables`
  /// is given as "commands.QTH.reply".
  static result<options> from_text(const option_table& table,
                                   const std::map<std::string, std::string>& given);

  void set(const std::string& name, json value) { values_[name] = std::move(value); }

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] bool flag(const std::string& name) const;
  [[nodiscard]] std::int64_t integer(const std::string& name) const;
  [[nodiscard]] duration time(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] std::string text_or(const std::string& name, const std::string& fallback) const;
  [[nodiscard]] std::vector<std::string> list(const std::string& name) const;
  [[nodiscard]] std::vector<std::pair<std::string, options>> tables(const std::string& name) const;
  [[nodiscard]] json as_json() const;

  friend bool operator==(const options&, const options&) = default;

 private:
  [[nodiscard]] const json& at(const std::string& name) const;

  std::map<std::string, json> values_;
};

/// Whether one of the event or request patterns covers `instance`/`name`.
bool matches_any(const std::vector<std::string>& patterns, std::string_view instance,
                 std::string_view name);

}  // namespace hambridge
