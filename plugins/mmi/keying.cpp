#include "keying.hpp"

#include <algorithm>
#include <map>
#include <ranges>
#include <set>

#include "hambridge/text.hpp"

namespace hambridge::mmi {
namespace {

struct mark {
  cat_command command;
  const ptt_pair* own = nullptr;
};

void find_own(std::string_view bytes, std::string_view wanted, const mark& kind,
              std::vector<mark>& marks) {
  for (auto at = bytes.find(wanted); !wanted.empty() && at != std::string_view::npos;
       at = bytes.find(wanted, at + 1)) {
    auto& found = marks.emplace_back(kind).command;
    found.begin = at;
    found.end = at + wanted.size();
  }
}

bool lies_within(const cat_command& inner, const cat_command& outer) {
  return outer.begin <= inner.begin && inner.end <= outer.end;
}

std::vector<mark> marks_in(const macro& what, const folder_ptt& folder) {
  const auto bytes = what.bytes();
  std::vector<mark> marks;
  for (const auto& pair : folder.pairs) {
    find_own(upper(bytes), upper(pair.on.bytes()), {.command = {}, .own = &pair}, marks);
    if (pair.off) {
      find_own(bytes, pair.off->bytes(), {.command = {.is_stop = true}, .own = &pair}, marks);
    }
  }
  for (const auto& each : find_cat_commands(bytes, folder.dialect)) {
    marks.push_back({.command = each});
  }
  // Line by line too, as a line may begin a command after bytes that end none.
  std::size_t offset = 0;
  for (const auto& line : what.steps) {
    for (auto each : find_cat_commands(line.bytes, folder.dialect)) {
      each.begin += offset;
      each.end += offset;
      marks.push_back({.command = each});
    }
    offset += line.bytes.size();
  }
  // The folder's own PTT macros say best how their PTT is undone.
  const auto all = marks;
  std::erase_if(marks, [&](const mark& each) {
    return each.command.kind == keying_kind::ptt && !each.command.is_stop &&
           std::ranges::any_of(all, [&](const mark& other) {
             return other.own != nullptr && other.own->off &&
                    (each.own == nullptr || other.command.is_stop) &&
                    lies_within(each.command, other.command);
           });
  });
  std::multimap<std::size_t, mark> by_end;
  for (const auto& each : marks) {
    by_end.emplace(each.command.end, each);
  }
  std::ranges::copy(by_end | std::views::values, marks.begin());
  return marks;
}

}  // namespace

result<keying_effect> effect_of(const macro& what, const folder_ptt& folder) {
  keying_effect effect;
  std::set<keying_kind> in_force;
  auto rest = what.bytes();
  for (const auto& [command, own] : marks_in(what, folder)) {
    if (command.is_stop) {
      effect.has_stop = true;
      command.kind == keying_kind::ptt ? in_force.clear() : void(in_force.erase(command.kind));
      rest.replace(command.begin, command.end - command.begin, command.end - command.begin, '\n');
      continue;
    }
    if (own != nullptr && !own->off) {
      return own->off.error();
    }
    const auto stop = own != nullptr ? *own->off : macro{.name = "stop", .steps = {{command.stop}}};
    if (std::ranges::count(effect.stops, stop.bytes(), &macro::bytes) == 0) {
      effect.stops.push_back(stop);
    }
    in_force.insert(command.kind);
  }
  effect.leaves_keyed = !in_force.empty();
  effect.is_only_stops =
      effect.has_stop && !effect.keys() && rest.find_first_not_of("\r\n\xFE") == std::string::npos;
  return effect;
}

bool completes_keying(std::string_view unfinished, std::string_view bytes, cat_dialect dialect) {
  return !unfinished.empty() &&
         std::ranges::any_of(find_cat_commands(std::string(unfinished).append(bytes), dialect),
                             [&](const cat_command& each) {
                               return !each.is_stop && each.begin < unfinished.size();
                             });
}

}  // namespace hambridge::mmi
