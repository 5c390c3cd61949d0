#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>

#include "hambridge/json.hpp"
#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge {
namespace {

bool needs_no_escape(char c) {
  return is_printable_ascii(c) && c != '"' && c != '\\';
}

void append_value(std::string& out, const json& value) {
  const char* separator = "";
  if (value.is_string()) {
    append_json_string(out, value.get_ref<const std::string&>());
  } else if (value.is_number_float()) {
    out += plain_decimal(value.get<double>());
  } else if (value.is_array()) {
    out += '[';
    for (const auto& item : value) {
      append_value(out += std::exchange(separator, ","), item);
    }
    out += ']';
  } else if (value.is_object()) {
    out += '{';
    for (const auto& [key, member] : value.get_ref<const json::object_t&>()) {
      append_json_string(out += std::exchange(separator, ","), key);
      append_value(out += ':', member);
    }
    out += '}';
  } else {
    out += value.dump();
  }
}

}  // namespace

void append_json_string(std::string& out, std::string_view text) {
  out += '"';
  while (true) {
    const auto* plain_end = std::ranges::find_if_not(text, needs_no_escape);
    out.append(text.begin(), plain_end);
    text = {plain_end, text.end()};
    if (text.empty()) {
      break;
    }
    const char32_t character = take_character(text).value_or(replacement_character);
    if (character == '\n') {
      out += "\\n";
    } else if (alters_display(character)) {
      out += fmt::format("\\u{:04x}", static_cast<unsigned>(character));
    } else {
      out += character == '"' || character == '\\' ? "\\" : "";
      append_character(out, character);
    }
  }
  out += '"';
}

std::string plain_decimal(double value) {
  if (!std::isfinite(value)) {
    return "null";
  }
  std::array<char, 400> digits{};  // The longest double takes 327.
  return {digits.begin(),
          std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed).ptr};
}

std::string to_text(const json& value) {
  std::string out;
  out.reserve(128);
  append_value(out, value);
  return out;
}

}  // namespace hambridge
