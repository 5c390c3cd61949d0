#pragma once

#include <fmt/format.h>

#include <map>
#include <string>
#include <vector>

#include "hambridge/unicode.hpp"

namespace hambridge::host {

/// The errors found in one file.
class diagnostics {
 public:
  explicit diagnostics(std::string file) : file_(std::move(file)) {}

  /// Lines count from 1; 0 stands for the whole file.
  void add(int line, std::string message) { errors_.emplace(line, std::move(message)); }
  [[nodiscard]] std::size_t size() const { return errors_.size(); }

  /// "file:line: message", in the order of the file.
  [[nodiscard]] std::vector<std::string> lines() const {
    std::vector<std::string> out;
    out.reserve(errors_.size());
    for (const auto& [line, message] : errors_) {
      out.push_back(printable(line > 0 ? fmt::format("{}:{}: {}", file_, line, message)
                                       : fmt::format("{}: {}", file_, message)));
    }
    return out;
  }

 private:
  std::string file_;
  std::multimap<int, std::string> errors_;
};

}  // namespace hambridge::host
