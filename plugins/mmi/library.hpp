#pragma once

#include <filesystem>

#include "keying.hpp"

namespace hambridge::mmi {

/// An MS-DMT folder. Names match in any case, and every file is read afresh when it is asked for.
/// A file that is not there fails with `not_found`.
class library {
 public:
  explicit library(std::filesystem::path root) : root_(std::move(root)) {}

  /// "CONFIG", "STARTUP" or "SHUTDOWN".
  [[nodiscard]] result<macro> system_file(const std::string& name) const;
  /// "ENABLE_REMOTE", say, under any of the three prefixes.
  [[nodiscard]] result<macro> class_file(const std::string& name) const;
  /// From MACRO, with or without .MAC; or else a class file, with or without its prefix.
  [[nodiscard]] result<macro> named(std::string_view name) const;
  /// The first of the PTT classes that exists. `ending` is "PTT_ON" or "PTT_OFF".
  [[nodiscard]] result<macro> ptt(const std::string& ending, bool data_port) const;
  /// The macro that undoes one whose name ends in PTT_ON. It must send something, and key nothing.
  [[nodiscard]] result<macro> unkey_for(const macro& keying) const;

  /// All such pairs, and the dialect that they show.
  [[nodiscard]] folder_ptt ptt_macros() const;
  /// Of the files in MACRO, as `named` takes them.
  [[nodiscard]] std::vector<std::string> names() const;

  /// Everything that is wrong in the folder, each with its path.
  [[nodiscard]] std::vector<std::string> faults() const;

 private:
  [[nodiscard]] std::optional<std::filesystem::path> find(std::string_view relative) const;
  [[nodiscard]] result<macro> first_of(const std::vector<std::string>& candidates) const;
  [[nodiscard]] result<macro> load(const std::filesystem::path& file) const;
  [[nodiscard]] std::vector<std::filesystem::path> macros_in(std::string_view folder) const;

  std::filesystem::path root_;
};

/// Whether the macro's file is called ...`ending`.MAC.
bool has_ending(const macro& loaded, std::string_view ending);

}  // namespace hambridge::mmi
