#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "hambridge/json.hpp"

namespace hambridge {

/// Text with placeholders, such as "{from|lower} says {values.message|max:80}". `{{` and `}}`
/// stand for braces. What is filled in is never read as a template again.
class text_template {
 public:
  struct filter {
    enum class kind : std::uint8_t { upper, lower, max, times, divide, otherwise };
    kind does = kind::upper;
    std::string text{};
    double number = 0;
  };
  struct placeholder {
    std::string path{};
    std::vector<filter> filters{};
  };

  static result<text_template> parse(std::string_view text);

  [[nodiscard]] const std::vector<placeholder>& placeholders() const { return placeholders_; }
  [[nodiscard]] bool is_one_placeholder() const;

  /// A value that `scope` lacks is left out. Fails if a filter needs a number and gets none.
  [[nodiscard]] result<std::string> text(const json& scope) const;
  /// Likewise, but one placeholder alone keeps its type, and is null if `scope` lacks it.
  [[nodiscard]] result<json> value(const json& scope) const;

 private:
  std::vector<std::string> literals_{1};  // One before each placeholder, and one after the last.
  std::vector<placeholder> placeholders_;
};

/// The value at a path such as "meters.swr" or "recipients.0", or null.
json value_at(const json& scope, std::string_view path);

/// As people write it: a string without quotes, and a list with commas.
std::string plain_text(const json& value);

/// The number that a value is or spells: a whole one if it can be.
result<json> number_from(const json& value);

}  // namespace hambridge
