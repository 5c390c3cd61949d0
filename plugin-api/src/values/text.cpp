#include "hambridge/text.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

#include "hambridge/unicode.hpp"

namespace hambridge {
namespace {

constexpr std::size_t longest_citation = 80;

std::string shift_case(std::string_view text, char from, char to) {
  std::string out(text);
  for (char& c : out) {
    if (c >= from && c < from + 26) {
      c = static_cast<char>(c - from + to);
    }
  }
  return out;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t substituted = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({substituted, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string upper(std::string_view text) {
  return shift_case(text, 'a', 'A');
}

std::string lower(std::string_view text) {
  return shift_case(text, 'A', 'a');
}

std::string_view trim(std::string_view text, std::string_view blanks) {
  const auto first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) {
    return {};
  }
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (auto at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
    parts.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  parts.push_back(text);
  return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string out;
  for (const auto& part : parts) {
    if (&part != &parts.front()) {
      out += separator;
    }
    out += part;
  }
  return out;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::string out;
  std::size_t done = 0;
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
    out.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  return done == 0 ? std::move(text) : out.append(text, done);
}

bool is_callsign(std::string_view text, std::size_t longest) {
  return !text.empty() && text.size() <= longest && std::ranges::all_of(text, [](char c) {
    return is_letter(c) || is_digit(c) || c == '/' || c == '-' || c == ' ';
  });
}

std::string base_callsign(std::string_view callsign) {
  callsign = trim(callsign);
  const auto parts = split(callsign.substr(0, callsign.find_first_of(" -")), '/');
  const auto longest = std::ranges::max(parts, {}, [](std::string_view part) {
    // A prefix may be as long as a callsign, but a callsign has a digit and ends in a letter.
    return std::tuple(std::ranges::any_of(part, is_digit), part.size(),
                      !part.empty() && is_letter(part.back()));
  });
  return upper(longest);
}

std::optional<unsigned> parse_unsigned(std::string_view digits, int base) {
  unsigned value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, base);
  return error == std::errc() && end == digits.end() ? std::optional(value) : std::nullopt;
}

std::string cite(std::string_view value) {
  std::string_view rest = value;
  for (std::size_t taken = 0; taken < longest_citation && !rest.empty(); ++taken) {
    take_character(rest);
  }
  value.remove_suffix(rest.size());
  return "'" + printable(value) + (rest.empty() ? "'" : "...'");
}

std::string suggest(std::string_view unknown, const std::vector<std::string>& valid) {
  if (valid.empty()) {
    return "there are none";
  }
  const std::string wanted = lower(unknown.substr(0, longest_citation));
  const std::string* nearest = nullptr;
  std::size_t best = std::max<std::size_t>(2, wanted.size() / 3) + 1;
  for (const auto& name : valid) {
    const std::string candidate = lower(name);
    std::size_t distance = edit_distance(wanted, candidate);
    const bool related =
        std::min(wanted.size(), candidate.size()) >= 3 &&
        (candidate.find(wanted) != std::string::npos || wanted.starts_with(candidate));
    distance = related ? std::min<std::size_t>(distance, 2) : distance;
    if (distance < best && distance < std::max(wanted.size(), candidate.size())) {
      best = distance;
      nearest = &name;
    }
  }
  return nearest != nullptr ? "did you mean '" + *nearest + "'?" : "choose from: " + join(valid);
}

}  // namespace hambridge
