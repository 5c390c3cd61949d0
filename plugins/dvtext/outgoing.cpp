#include "outgoing.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::dvtext {
namespace {

constexpr char32_t joiner = 0x200D;

// The common accents, kana voicing marks, variation selectors and skin tones. Each belongs to
// the character before it.
bool is_modifier(char32_t c) {
  return (c >= 0x300 && c <= 0x36F) || c == joiner || c == 0x3099 || c == 0x309A ||
         (c >= 0xFE00 && c <= 0xFE0F) || c == 0xFF9E || c == 0xFF9F ||
         (c >= 0x1F3FB && c <= 0x1F3FF);
}

result<std::u32string> characters_of(std::string_view text) {
  std::u32string characters;
  while (!text.empty()) {
    text.remove_prefix(text.starts_with("\r\n") ? 1 : 0);
    const auto character = take_character(text);
    if (!character) {
      return invalid("field 'text' is not valid UTF-8");
    }
    const bool is_line_end = *character == '\r' || *character == '\n';
    if (is_control(*character) && !is_line_end) {
      return invalid(fmt::format("field 'text' has the control character U+{:04X} at position {}",
                                 static_cast<unsigned>(*character), characters.size() + 1));
    }
    characters += is_line_end ? U' ' : *character;
  }
  if (characters.find_first_not_of(U' ') == std::u32string::npos) {
    return invalid("field 'text' is empty");
  }
  return characters;
}

// Where the first part ends: after a space if one is near, and never before a modifier. It is at
// least `shortest` long, so that the rest still fits the parts that are left.
std::size_t first_part(std::u32string_view text, std::size_t longest, std::size_t shortest) {
  if (text.size() <= longest) {
    return text.size();
  }
  shortest = std::max({shortest, longest - longest / 4, std::size_t{1}});
  std::size_t whole_character = 0;
  for (auto end = longest; end >= shortest; --end) {
    if (is_modifier(text[end]) || text[end - 1] == joiner) {
      continue;
    }
    if (text[end - 1] == ' ') {
      return end;
    }
    whole_character = std::max(whole_character, end);
  }
  return whole_character > 0 ? whole_character : longest;
}

result<std::string> callsign_field(const char* name, const std::optional<std::string>& given,
                                   const std::string& usual) {
  const std::string& text = given && !trim(*given).empty() ? *given : usual;
  auto callsign = sendable_callsign(text);
  if (!callsign) {
    return invalid(
        fmt::format("field '{}' cannot be {}: {}", name, cite(text), callsign.error().message));
  }
  return callsign;
}

}  // namespace

result<std::string> sendable_callsign(std::string_view text) {
  text = trim(text, " ");
  if (!is_callsign(text, 8)) {
    return invalid("a D-STAR callsign is 1 to 8 letters, digits, spaces, '/' and '-'");
  }
  return upper(text);
}

result<std::vector<text_message>> prepare(const send_text& asked, const sending_rules& rules) {
  const auto from = callsign_field("from", asked.from, rules.from);
  const auto to = callsign_field("to", asked.to, rules.to);
  if (!from || !to) {
    return (from ? to : from).error();
  }
  const auto characters = characters_of(asked.text);
  if (!characters) {
    return characters.error();
  }
  if (const auto most = rules.max_length * rules.max_parts; characters->size() > most) {
    return failure{"too_long",
                   fmt::format("field 'text' has {} characters, and the most is {} (max_length {} "
                               "times max_parts {})",
                               characters->size(), most, rules.max_length, rules.max_parts)};
  }
  std::vector<text_message> parts;
  for (std::u32string_view rest = *characters; !rest.empty();) {
    const auto room_after = (rules.max_parts - parts.size() - 1) * rules.max_length;
    const auto length =
        first_part(rest, rules.max_length, rest.size() - std::min(rest.size(), room_after));
    auto& part = parts.emplace_back(text_message{.from = *from, .to = *to});
    for (const char32_t character : rest.substr(0, length)) {
      append_character(part.text, character);
    }
    rest.remove_prefix(length);
  }
  return parts;
}

}  // namespace hambridge::dvtext
