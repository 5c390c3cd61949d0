#include "forms/tags.hpp"

#include "codec/checksum.hpp"
#include "forms/tag_labels.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

template <class T, std::size_t Size>
T entry_or(const std::array<T, Size>& table, int index, T otherwise) {
  return index >= 0 && std::cmp_less(index, Size) ? table.at(static_cast<std::size_t>(index))
                                                  : otherwise;
}

tag label_tag(const std::string& code) {
  const auto* group = std::ranges::find(label_groups, code[0], &label_group::letter);
  const auto labels =
      group == label_groups.end() ? std::vector<std::string_view>() : split(group->labels, '|');
  const int place = code.size() == 2 ? base36_value(code[1]) - 1 : -1;
  if (place < 0 || place >= std::ssize(labels)) {
    return {.kind = tag_kind::label, .text = code};
  }
  const auto parts = split(labels[static_cast<std::size_t>(place)], '=');
  const auto choices = parts.size() > 1 ? split(parts[1], ';') : std::vector<std::string_view>();
  return {.kind = tag_kind::label,
          .text = std::string(parts[0]),
          .choices = {choices.begin(), choices.end()}};
}

tag entry_tag(const std::string& code) {
  constexpr int first_tall = 33;
  constexpr std::array lines{10, 10, 10, 10, 10, 10, 10, 10, 5, 1, 3, 5, 10, 15, 20};
  constexpr std::array prefilled{"CALLSIGN", "OPERATORNAME", "DATETIME",     "DATE",
                                 "TIME",     "INCIDENTNAME", "OPERATORTITLE"};
  const int number = static_cast<int>(std::min(parse_unsigned(code).value_or(0), 99U));
  return {.kind = tag_kind::entry,
          .text = code.size() == 2 && code[0] == '1' ? entry_or(prefilled, code[1] - 'A', "") : "",
          .count = entry_or(lines, number - first_tall, 1)};
}

tag hash_tag(int number) {
  constexpr std::array table_rows{5, 10, 20, 40};
  constexpr std::array defaults{"CALLSIGN",     "OPERATORNAME", "OPERATORTITLE", "INCIDENTNAME",
                                "DATE",         "TIME",         "DATETIME",      "ZULUTIME",
                                "ZULUDATETIME", "UTCTIME",      "UTCDATETIME",   "GROUPNAME",
                                "GPSLAT",       "GPSLONG",      "GRIDSQUARE",    "QTHLOCATION"};
  if (const int rows = entry_or(table_rows, number - 1, 0)) {
    return {.kind = tag_kind::table, .count = rows};
  }
  return {.kind = tag_kind::default_value, .text = entry_or(defaults, number - 5, "")};
}

}  // namespace

tag look_up_tag(std::string_view code) {
  constexpr std::array repeats{3, 5, 10, 15, 20, 30, 40, 50};
  struct control {
    std::string_view name;
    tag_kind kind;
  };
  constexpr std::array<control, 8> controls{{{"@Q", tag_kind::radio_group},
                                             {"@R", tag_kind::option_menu},
                                             {"@S", tag_kind::check_group},
                                             {"0S", tag_kind::radio_button},
                                             {"0T", tag_kind::checkbox},
                                             {"0A", tag_kind::combo},
                                             {"0B", tag_kind::heading},
                                             {"09", tag_kind::heading}}};
  const std::string name = upper(trim(code));
  if (name.empty()) {
    return {};
  }
  if (is_letter(name[0])) {
    return label_tag(name);
  }
  if (name[0] >= '1' && name[0] <= '9') {
    return entry_tag(name);
  }
  if (const auto* found = find_named(controls, name)) {
    return {.kind = found->kind};
  }
  if (name.size() == 2 && name[0] == '#') {
    return hash_tag(base36_value(name[1]));
  }
  const int count = name.size() == 2 && name[0] == '@' ? entry_or(repeats, name[1] - 'H', 0) : 0;
  return {.kind = count > 0 ? tag_kind::repeat : tag_kind::layout, .count = count};
}

}  // namespace hambridge::saamfram
