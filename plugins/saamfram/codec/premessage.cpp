#include "codec/premessage.hpp"

#include <fmt/format.h>

#include "codec/checksum.hpp"
#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::saamfram {
namespace {

// Saam-Mail sums a PEND with its id in small letters, and JS8Call then sends capitals.
bool verifies(std::string_view inside) {
  const auto last_comma = inside.rfind(',');
  if (last_comma == std::string_view::npos) {
    return false;
  }
  const auto covered = inside.substr(0, last_comma);
  const auto sent = trim(inside.substr(last_comma + 1));
  const auto id = covered.substr(0, covered.find(','));
  return short_checksum(covered) == sent ||
         short_checksum(lower(id).append(covered.substr(id.size()))) == sent;
}

std::vector<std::string> arguments_of(std::string_view type, std::string_view inside) {
  const std::string covered = repair_utf8(inside.substr(0, inside.rfind(',')));
  const auto parts = split(covered, ',');
  std::vector<std::string> arguments(parts.begin(), parts.end());
  // Free text may hold commas. A POST may have an addressee in front, and an INFO has a keyword.
  const bool is_addressed = !parts[0].empty() && parts[0].find(' ') == std::string_view::npos &&
                            (parts[0].starts_with('@') || std::ranges::any_of(parts[0], is_digit));
  if ((type == "POST" || type == "INFO") && parts.size() > 1) {
    return type == "INFO" || is_addressed
               ? std::vector{arguments[0], covered.substr(parts[0].size() + 1)}
               : std::vector{covered};
  }
  return arguments;
}

}  // namespace

std::string encode_premessage(const std::string& type, const std::vector<std::string>& arguments) {
  const auto covered = join(arguments, ",");
  return fmt::format("{}({},{})", type, covered, short_checksum(covered));
}

std::string name_list(std::vector<std::string> names) {
  constexpr std::size_t most_names_listed = 20;
  names.resize(std::min(names.size(), most_names_listed));
  return join(names, ";");
}

std::vector<std::string> names_in_list(std::string_view list) {
  std::vector<std::string> names;
  for (const auto name : split(list, ';')) {
    names.push_back(upper(trim(name)));
  }
  std::erase(names, "");
  return names;
}

bool starts_premessage(std::string_view text) {
  const auto bracket = text.substr(0, 6).find('(');
  return bracket >= 4 && bracket != std::string_view::npos && !text.starts_with("KCAN") &&
         std::ranges::all_of(text.substr(0, bracket), [](char c) { return c >= 'A' && c <= 'Z'; });
}

std::optional<premessage> take_premessage(std::string_view& text, bool more_may_come) {
  const auto window = text.substr(0, longest_premessage);
  const auto open = window.find('(');
  const auto inside_up_to = [&](std::size_t close) {
    return window.substr(open + 1, close - open - 1);
  };
  auto close = window.find(')');
  while (close != std::string_view::npos && !verifies(inside_up_to(close))) {
    close = window.find(')', close + 1);
  }
  premessage found{.type = std::string(window.substr(0, open)),
                   .valid = close != std::string_view::npos};
  if (!found.valid) {
    close = window.find(')');
    const bool is_free_text = found.type == "POST" && text.size() < longest_premessage;
    if (close == std::string_view::npos || (more_may_come && is_free_text)) {
      return std::nullopt;
    }
  }
  found.arguments = arguments_of(found.type, inside_up_to(close));
  text.remove_prefix(close + 1);
  return found;
}

}  // namespace hambridge::saamfram
