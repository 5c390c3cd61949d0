#include "hambridge/hex.hpp"

#include <fmt/format.h>

#include "hambridge/text.hpp"

namespace hambridge {

std::string to_hex(std::string_view bytes) {
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    text += fmt::format("{}{:02X}", at == 0 ? "" : " ", byte_at(bytes, at));
  }
  return text;
}

result<std::string> parse_hex(std::string_view text) {
  std::string bytes;
  for (text = trim(text, " \t\r\n"); !text.empty(); text = trim(text.substr(2), " \t\r\n")) {
    const auto value = parse_unsigned(text.substr(0, 2), 16);
    if (text.size() < 2 || !value) {
      return invalid(fmt::format("expected two hex digits for each byte, at {}", cite(text)));
    }
    bytes += static_cast<char>(*value);
  }
  return bytes;
}

}  // namespace hambridge
