#include "hambridge/unicode.hpp"

#include <fmt/format.h>

#include <boost/nowide/utf/utf.hpp>
#include <iterator>

namespace hambridge {

using utf8 = boost::nowide::utf::utf_traits<char>;

std::optional<char32_t> take_character(std::string_view& text) {
  const auto* position = text.begin();
  const auto character = utf8::decode(position, text.end());
  if (!boost::nowide::utf::is_valid_codepoint(character)) {
    // One byte only: the next may start a good character.
    text.remove_prefix(1);
    return std::nullopt;
  }
  text = {position, text.end()};
  return character;
}

void append_character(std::string& text, char32_t character) {
  utf8::encode(character, std::back_inserter(text));
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (static_cast<unsigned char>(text.front()) < 0x80) {
      text.remove_prefix(1);
    } else if (!take_character(text)) {
      return false;
    }
  }
  return true;
}

std::string repair_utf8(std::string_view text) {
  if (is_utf8(text)) {
    return std::string(text);
  }
  std::string out;
  while (!text.empty()) {
    append_character(out, take_character(text).value_or(replacement_character));
  }
  return out;
}

std::string_view first_characters(std::string_view text, std::size_t count) {
  std::string_view rest = text;
  for (; count > 0 && !rest.empty(); --count) {
    take_character(rest);
  }
  return text.substr(0, text.size() - rest.size());
}

std::string printable(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const auto first_byte = static_cast<unsigned char>(text.front());
    const auto character = take_character(text);
    if (character && !alters_display(*character)) {
      append_character(out, *character);
    } else if (character && *character > 0x7F) {
      out += fmt::format("\\u{:04X}", static_cast<unsigned>(*character));
    } else {
      out += fmt::format("\\x{:02X}", first_byte);
    }
  }
  return out;
}

}  // namespace hambridge
