#include "codec/mending.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "codec/checksum.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

constexpr std::string_view decimal_digits = "0123456789";
constexpr std::size_t most_differences = 7;  // So 128 combinations for an alignment.
constexpr std::size_t longest_difference = 4;
constexpr std::size_t longest_checksum_tag = 5;

struct start_tag {
  std::size_t begin;
  std::size_t end;
  unsigned number;  // 0 if the error is in it.
};

std::string_view leading_digits(std::string_view text) {
  return text.substr(0, text.find_first_not_of(decimal_digits));
}

int likeliest_total(const std::vector<unsound_text>& all) {
  std::map<unsigned, int> votes;
  for (const auto& each : all) {
    for (const auto part : split(each.text, ',')) {
      if (const auto digits = leading_digits(part); part.substr(digits.size()).starts_with(']')) {
        ++votes[parse_unsigned(digits).value_or(0)];
      }
    }
  }
  const auto best =
      std::ranges::max_element(votes, {}, [](const auto& each) { return each.second; });
  return best == votes.end() || best->first > most_fragments_heard ? 0
                                                                   : static_cast<int>(best->first);
}

// The ",total]" at `comma` is whole.
std::optional<start_tag> tag_ending_at(std::string_view text, std::size_t comma, std::size_t end) {
  const auto before = text.substr(0, comma);
  const auto number_at = before.find_last_not_of(decimal_digits) + 1;
  const auto head = before.substr(number_at - std::min<std::size_t>(number_at, 3),
                                  std::min<std::size_t>(number_at, 3));
  const auto number = parse_unsigned(before.substr(number_at)).value_or(0);
  if (head.ends_with('F')) {
    return start_tag{number_at - (head.ends_with("[F") ? 2 : 1), end, number};
  }
  const auto bracket = before.rfind('[');
  if (bracket == std::string_view::npos || bracket + 7 < comma) {
    return std::nullopt;
  }
  return start_tag{bracket, end, before.substr(bracket).starts_with("[F") ? 0 : number};
}

// The "[F" at `bracket` is whole, and one error may be in the `tail` that should follow its number.
std::optional<start_tag> tag_beginning_at(std::string_view text, std::size_t bracket,
                                          std::string_view tail) {
  const auto digits = leading_digits(text.substr(bracket + 2));
  const auto tail_at = bracket + 2 + digits.size();
  const auto found = text.substr(tail_at, tail.size() + 1);
  if (digits.empty() ||
      (!found.starts_with(',') && found.find(tail.substr(1)) == std::string_view::npos)) {
    return std::nullopt;
  }
  const auto close = found.find(']');
  return start_tag{
      bracket,
      tail_at + (close == std::string_view::npos ? std::min(tail.size(), found.size()) : close + 1),
      parse_unsigned(digits).value_or(0)};
}

std::vector<start_tag> start_tags_in(std::string_view text, int total) {
  const auto tail = fmt::format(",{}]", total);
  std::vector<start_tag> tags;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto rest = text.substr(at);
    const auto tag = rest.starts_with("[F")   ? tag_beginning_at(text, at, tail)
                     : rest.starts_with(tail) ? tag_ending_at(text, at, at + tail.size())
                                              : std::nullopt;
    if (tag && (tags.empty() || tag->begin >= tags.back().end)) {
      tags.push_back(*tag);
      at = tag->end - 1;
    }
  }
  return tags;
}

void add_copies(const unsound_text& from, int total, std::vector<fragment>& copies) {
  const auto tags = start_tags_in(from.text, total);
  const auto index_at = [&](std::size_t at) {
    return at < tags.size()
               ? static_cast<int>(std::min<unsigned>(tags[at].number, most_fragments_heard + 1)) - 1
           : from.index_after < 0 ? total
                                  : from.index_after;
  };
  int before = from.index_before;
  for (std::size_t at = 0; at < tags.size(); ++at) {
    // Its neighbours may leave it only one number.
    const int index = index_at(at + 1) == before + 2 ? before + 1 : index_at(at);
    const auto end = at + 1 < tags.size() ? tags[at + 1].begin : from.text.size();
    if (index >= 0 && index < total && end > tags[at].end) {
      auto text =
          from.text.substr(tags[at].end, std::min(end - tags[at].end, longest_damaged_copy));
      std::ranges::replace_if(
          text, [](char c) { return !is_printable_ascii(c) && c != '\t'; }, '?');
      copies.push_back({index, total, std::move(text)});
    }
    before = index;
  }
}

struct difference {
  std::string_view same_before;
  std::array<std::string_view, 2> choices;
};

// The fewest characters to pass over in each, so that they agree again: in `surely` characters if
// that can be had, and otherwise in two.
std::pair<std::size_t, std::size_t> way_back(std::string_view one, std::string_view other,
                                             std::size_t surely) {
  for (std::size_t agreeing = surely; agreeing >= 2; --agreeing) {
    for (std::size_t most = 1; most <= longest_difference; ++most) {
      for (std::size_t less = 0; less <= std::min<std::size_t>(most, 2); ++less) {
        for (const auto& [a, b] : {std::pair{most, most - less}, {most - less, most}}) {
          if (a < one.size() && b < other.size() &&
              one.substr(a, agreeing) == other.substr(b, agreeing)) {
            return {a, b};
          }
        }
      }
    }
  }
  return {std::min(one.size(), longest_difference), std::min(other.size(), longest_difference)};
}

// The last has no choices, and is the rest of `one`.
std::vector<difference> differences_of(std::string_view one, std::string_view other,
                                       std::size_t surely) {
  std::vector<difference> all;
  while (!one.empty() && all.size() < most_differences) {
    const auto same = static_cast<std::size_t>(std::ranges::mismatch(one, other).in1 - one.begin());
    const auto [a, b] = way_back(one.substr(same), other.substr(same), surely);
    if (a + b == 0) {
      break;
    }
    const auto first = one.substr(same, a);
    const auto second = other.substr(same, b);
    // Close together, one error may be in each copy.
    const std::size_t head = a == b && a > 1 && first.back() != second.back() ? 1 : std::max(a, b);
    all.push_back({one.substr(0, same), {first.substr(0, head), second.substr(0, head)}});
    one.remove_prefix(same + std::min(a, head));
    other.remove_prefix(same + std::min(b, head));
  }
  all.push_back({one, {}});
  return all;
}

// Each bit of `choice` decides one difference.
std::string combined(const std::vector<difference>& differences, unsigned choice) {
  std::string text;
  for (const auto& each : differences) {
    text.append(each.same_before).append(each.choices.at(choice & 1U));
    choice >>= 1U;
  }
  return text;
}

bool is_proved(std::string_view copy, std::size_t length) {
  if (length == 0 || length >= copy.size()) {
    return false;
  }
  const auto checksum = short_checksum(copy.substr(0, length));
  const auto tag = copy.substr(length, checksum.size() + 3);
  return tag.starts_with("[" + checksum) || tag.find(checksum + "]") != std::string_view::npos;
}

// Otherwise it may be a like fragment of another message, and the text is the older copy's alone.
bool has_half_of_checksum(std::string_view copy, std::string_view text) {
  const auto checksum = short_checksum(text);
  const auto tag =
      copy.substr(std::min(copy.size(), text.size() - std::min<std::size_t>(text.size(), 3)));
  return tag.find(std::string{'[', checksum.front()}) != std::string_view::npos ||
         tag.find(std::string{checksum.back(), ']'}) != std::string_view::npos;
}

}  // namespace

std::vector<fragment> damaged_copies_in(const std::vector<unsound_text>& all, int total) {
  total = total > 0 ? total : likeliest_total(all);
  std::vector<fragment> copies;
  for (const auto& each : total > 0 ? std::span(all) : std::span<const unsound_text>()) {
    add_copies(each, total, copies);
  }
  return copies;
}

std::optional<std::string> text_of_copy(std::string_view copy, std::size_t size) {
  const auto length = size > 0 ? size : copy.find('[');
  return is_proved(copy, length) ? std::optional(std::string(copy.substr(0, length)))
                                 : std::nullopt;
}

std::optional<std::string> mend(std::string_view newer, std::string_view older, std::size_t size) {
  // What follows the checksum tag would only add differences.
  const auto trimmed = [size](std::string_view copy) {
    return size > 0 ? copy.substr(0, size + longest_checksum_tag + 2) : copy;
  };
  // Three agreeing characters are the safer alignment, but hide two slips that lie close together.
  for (const std::size_t surely : {3U, 2U}) {
    const auto differences = differences_of(trimmed(newer), trimmed(older), surely);
    for (unsigned choice = 0; choice < 1U << (differences.size() - 1); ++choice) {
      auto text = text_of_copy(combined(differences, choice), size);
      if (text && has_half_of_checksum(newer, *text)) {
        return text;
      }
    }
  }
  return std::nullopt;
}

}  // namespace hambridge::saamfram
