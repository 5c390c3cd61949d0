#include "codec/escapes.hpp"

#include <fmt/format.h>

#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::saamfram {
namespace {

constexpr std::string_view plain_characters = "/\n[]{}~";
constexpr std::string_view escape_letters = "/NABCDF";
constexpr std::size_t longest_run = 999;  // Saam-Mail loops for ever on a longer one.
constexpr unsigned shortest_character_run = 4;

void append_separators(std::string& out, std::size_t count) {
  while (count >= 3) {
    const auto run = std::min(count, longest_run);
    out += fmt::format("/{}~", run);
    count -= run;
  }
  out.append(count, '~');
}

struct run {
  std::size_t count;
  std::string_view character;
  std::size_t length;  // Of its code, after the slash.
};

std::optional<run> read_run(std::string_view text, bool in_header) {
  const auto digits = text.find_first_not_of("0123456789");
  if (digits == 0 || digits == std::string_view::npos) {
    return std::nullopt;
  }
  const unsigned count = parse_unsigned(text.substr(0, digits)).value_or(max_decoded_bytes + 1);
  const auto character = first_characters(text.substr(digits), 1);
  if (character != "~" && (in_header || count < shortest_character_run || character == "/")) {
    return std::nullopt;
  }
  return run{.count = count, .character = character, .length = digits + character.size()};
}

}  // namespace

std::string join_fields(const std::vector<std::string>& fields) {
  std::string out;
  std::size_t separators = 0;
  for (const auto& field : fields) {
    if (!field.empty()) {
      append_separators(out, std::exchange(separators, 0));
    }
    for (const char c : replace_all(replace_all(field, "\r\n", "\n"), "\r", "\n")) {
      const auto special = plain_characters.find(c);
      out += special == std::string_view::npos ? std::string{c}
                                               : std::string{'/', escape_letters[special]};
    }
    separators += &field == &fields.back() ? 0 : 1;
  }
  append_separators(out, separators);
  return out;
}

std::string plain_header(std::string_view text) {
  constexpr std::string_view stand_ins = "/ ()()-";
  std::string out = replace_all(replace_all(std::string(text), "\r\n", "\n"), "\r", "\n");
  for (char& c : out) {
    const auto special = plain_characters.find(c);
    c = special == std::string_view::npos ? c : stand_ins[special];
  }
  return out;
}

std::optional<std::vector<std::string>> split_fields(std::string_view text,
                                                     std::size_t header_fields) {
  std::vector<std::string> fields(1);
  std::size_t bytes = 0;
  while (!text.empty()) {
    run next{.count = 1, .character = text.substr(0, 1), .length = 0};
    bool separates = next.character == "~";
    text.remove_prefix(1);
    if (next.character == "/" && !text.empty()) {
      const bool in_header = fields.size() <= header_fields;
      if (const auto letter =
              escape_letters.substr(0, in_header ? 1 : escape_letters.size()).find(text.front());
          letter != std::string_view::npos) {
        next = {.count = 1, .character = plain_characters.substr(letter, 1), .length = 1};
      } else if (const auto found = read_run(text, in_header)) {
        next = *found;
        separates = next.character == "~";
      }
    }
    text.remove_prefix(next.length);
    if (next.count > (separates ? max_fields - fields.size()
                                : (max_decoded_bytes - bytes) / next.character.size())) {
      return std::nullopt;
    }
    if (separates) {
      fields.resize(fields.size() + next.count);
    } else {
      bytes += next.count * next.character.size();
      for (; next.count > 0; --next.count) {
        fields.back() += next.character;
      }
    }
  }
  return fields;
}

}  // namespace hambridge::saamfram
