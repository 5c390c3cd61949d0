#include "codec/kcan.hpp"

#include <fmt/format.h>

#include "codec/checksum.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

// A longer list would hardly get through. Its last range then takes in all the rest.
constexpr std::size_t most_kcan_items = 24;

using index_range = std::pair<int, int>;

std::vector<index_range> ranges_of(const index_set& indexes) {
  std::vector<index_range> ranges;
  for (const int index : indexes) {
    if (!ranges.empty() &&
        (ranges.back().second + 1 == index || ranges.size() == most_kcan_items)) {
      ranges.back().second = index;
    } else {
      ranges.emplace_back(index, index);
    }
  }
  return ranges;
}

index_set all_but(const index_set& excluded, int total) {
  index_set rest;
  for (int index = 0; index < total; ++index) {
    if (!excluded.contains(index)) {
      rest.insert(rest.end(), index);
    }
  }
  return rest;
}

std::string js8_list(const index_set& indexes) {
  std::string list;
  for (const auto& [first, last] : ranges_of(indexes)) {
    list += last - first >= 2 ? "[" : "";
    list += base36_digit(first);
    list += last > first ? std::string{base36_digit(last)} : "";
  }
  return list;
}

void add_range(index_set& into, int first, int last, int total) {
  for (int index = std::max(first, 0); index <= std::min(last, total - 1); ++index) {
    into.insert(index);
  }
}

index_set read_general_list(std::string_view list, int total) {
  index_set listed;
  for (const auto item : split(list, ',')) {
    const auto ends = split(trim(item), '-');
    const auto number = [](std::string_view digits) {
      const auto value = parse_unsigned(digits.substr(digits.starts_with('F') ? 1 : 0));
      return static_cast<int>(std::min<unsigned>(value.value_or(0), most_fragments_heard + 1));
    };
    if (ends.size() <= 2 && ends.front().starts_with('F') && number(ends.front()) > 0) {
      add_range(listed, number(ends.front()) - 1, number(ends.back()) - 1, total);
    }
  }
  return listed;
}

std::optional<index_set> read_js8_list(std::string_view list, int total) {
  index_set listed;
  while (!list.empty()) {
    const bool is_range = list.front() == '[' && list.size() >= 3;
    const int first = base36_value(list[is_range ? 1 : 0]);
    const int last = base36_value(list[is_range ? 2 : 0]);
    if (first < 0 || last < first) {
      return std::nullopt;
    }
    add_range(listed, first, last, total);
    list.remove_prefix(is_range ? 3 : 1);
  }
  return listed;
}

}  // namespace

std::string encode_kcan(const index_set& held, int total, wire_format format) {
  if (format == wire_format::js8) {
    if (held.empty()) {
      return "++";  // The specification's "--" crashes Saam-Mail.
    }
    const auto have = "+" + js8_list(held);
    const auto lack = "-" + js8_list(all_but(held, total));
    return total > 0 && lack.size() <= have.size() ? lack : have;
  }
  if (held.empty() || total == 0) {
    return "(ALL)";
  }
  std::vector<std::string> items;
  for (const auto& [first, last] : ranges_of(all_but(held, total))) {
    items.push_back(first == last ? fmt::format("F{}", first + 1)
                                  : fmt::format("F{}-{}", first + 1, last + 1));
  }
  return "(" + join(items, ",") + ")";
}

std::optional<index_set> decode_kcan(std::string_view code, int total) {
  std::optional<index_set> missing;
  if (code == "(ALL)" || code == "++" || code == "--") {
    missing = all_but({}, total);
  } else if (code.starts_with('+') || code.starts_with('-')) {
    missing = read_js8_list(code.substr(1), total);
    if (missing && code.front() == '+') {
      missing = all_but(*missing, total);
    }
  } else {
    missing = read_general_list(trim(code, "()"), total);
  }
  return missing && !missing->empty() ? missing : std::nullopt;
}

}  // namespace hambridge::saamfram
