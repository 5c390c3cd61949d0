#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "hambridge/unicode.hpp"

namespace hambridge::host {

/// The errors found in one file.
class diagnostics {
 public:
  explicit diagnostics(std::string file) : file_(std::move(file)) {}

  /// Lines count from 1; 0 stands for the whole file.
  void add(int line, std::string message) { errors_.emplace_back(line, std::move(message)); }
  [[nodiscard]] std::size_t size() const { return errors_.size(); }

  /// "file:line: message", in the order of the file.
  [[nodiscard]] std::vector<std::string> lines() const {
    auto sorted = errors_;
    std::ranges::stable_sort(sorted, {}, &error::first);
    std::vector<std::string> out;
    out.reserve(sorted.size());
    for (const auto& [line, message] : sorted) {
      out.push_back(printable(line > 0 ? fmt::format("{}:{}: {}", file_, line, message)
                                       : fmt::format("{}: {}", file_, message)));
    }
    return out;
  }

 private:
  using error = std::pair<int, std::string>;

  std::string file_;
  std::vector<error> errors_;
};

}  // namespace hambridge::host
