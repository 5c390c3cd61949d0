#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hambridge {

inline constexpr char32_t replacement_character = 0xFFFD;

/// Takes one character off the front of non-empty UTF-8. A bad byte is taken and gives nothing.
std::optional<char32_t> take_character(std::string_view& text);
void append_character(std::string& text, char32_t character);

bool is_utf8(std::string_view text);
/// Puts U+FFFD in place of each byte that is not valid UTF-8.
std::string repair_utf8(std::string_view text);

/// C0, DEL and C1.
constexpr bool is_control(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c <= 0x9F);
}

/// Controls, line separators and direction overrides: whatever acts on a display.
constexpr bool alters_display(char32_t c) {
  return is_control(c) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

/// The first `count` characters of UTF-8.
std::string_view first_characters(std::string_view text, std::size_t count);

/// One line that is safe on a terminal: controls and bad bytes are spelled out, as in \x1B.
std::string printable(std::string_view text);

}  // namespace hambridge
