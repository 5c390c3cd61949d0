#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hambridge {

/// Case conversion of ASCII letters only, whatever the locale.
std::string upper(std::string_view text);
std::string lower(std::string_view text);

std::string_view trim(std::string_view text, std::string_view blanks = " \t");
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");
std::string replace_all(std::string text, std::string_view from, std::string_view to);

constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
constexpr bool is_letter(char c) {
  return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}
constexpr bool is_printable_ascii(char c) {
  return c >= ' ' && c <= '~';
}

/// From 1 to `longest` letters, digits, spaces, '/' and '-'.
bool is_callsign(std::string_view text, std::size_t longest = 16);

/// In capitals, and without a module letter, SSID, prefix or suffix: N0AAA of "ve3/n0aaa b".
std::string base_callsign(std::string_view callsign);

/// The whole of `digits` as a number without a sign, or nothing.
std::optional<unsigned> parse_unsigned(std::string_view digits, int base = 10);

/// A value in quotes for an error message: made printable, and shortened if long.
std::string cite(std::string_view value);

/// The end of an "unknown name" message: "did you mean 'baud'?", or else the valid names.
std::string suggest(std::string_view unknown, const std::vector<std::string>& valid);

/// The `name` of each element, for `suggest` and `join`.
template <class Range>
std::vector<std::string> names_of(const Range& named) {
  std::vector<std::string> names;
  names.reserve(named.size());
  for (const auto& element : named) {
    names.emplace_back(element.name);
  }
  return names;
}

/// The element called `name`, or null.
template <class Range>
const typename Range::value_type* find_named(const Range& named, std::string_view name) {
  for (const auto& element : named) {
    if (element.name == name) {
      return &element;
    }
  }
  return nullptr;
}

}  // namespace hambridge
