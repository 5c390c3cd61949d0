#include "relay/eviction.hpp"

#include <algorithm>
#include <tuple>

#include "codec/callsign.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

// What we have received is in the journal too. What a station awaits is nowhere else.
enum class need : std::uint8_t {
  passed_on,
  stub,
  relayed_part,
  part,
  sent,
  received,
  awaited,
  new_to_us
};

need need_of(const mail_item& item, const std::string& arriving = "") {
  if (item.box == boxes::inbox && item.is_whole() && item.key == arriving) {
    return need::new_to_us;
  }
  if (is_undelivered(item)) {
    return need::awaited;
  }
  if (item.box != boxes::relay) {
    return !item.is_whole() ? need::part : item.box == boxes::inbox ? need::received : need::sent;
  }
  return item.waiting().empty()     ? need::passed_on
         : item.is_whole()          ? need::part
         : item.fragments_held == 0 ? need::stub
                                    : need::relayed_part;
}

// Anybody can make stubs and parts, so they go before any whole message that is of use. Our own
// that are under way go last.
int rank_of(const mail_item& item) {
  if (item.box == boxes::outbox && (item.withheld || is_undelivered(item))) {
    return 3;
  }
  return need_of(item) == need::passed_on ? 0 : item.is_whole() ? 2 : 1;
}

// The part of an id that stands for its author. A flood may change that, or its callsign.
std::array<std::string, 2> holders_of(const mail_item& item) {
  return {item.from.empty() ? "" : "from " + base_callsign(item.from),
          "by " + item.key.substr(0, item.key.find('_'))};
}

}  // namespace

bool is_undelivered(const mail_item& item) {
  return item.box != boxes::inbox && item.is_whole() && !item.withheld &&
         std::ranges::any_of(item.recipients, [](const addressee& each) {
           return !each.delivered && is_station(each.callsign);
         });
}

const mail_item& least_needed(const std::vector<occupant>& candidates,
                              const std::string& arriving) {
  std::map<std::string, std::int64_t> held;
  for (const auto& [item, weight] : candidates) {
    for (const auto& holder : holders_of(*item)) {
      held[holder] += holder.empty() ? 0 : static_cast<std::int64_t>(weight);
    }
  }
  std::vector<std::tuple<int, std::int64_t, need, std::int64_t, int, std::int64_t>> values;
  values.reserve(candidates.size());
  for (const auto& [item, weight] : candidates) {
    const auto [station, author] = holders_of(*item);
    // The author counts again, as a flood's station may also be on other authors' messages: it
    // passed them on, or it talked over them.
    values.emplace_back(rank_of(*item), -std::max(held[station], held[author]),
                        need_of(*item, arriving), -held[author], -item->urgency(),
                        item->received_ms);
  }
  const auto least = std::ranges::min_element(values) - values.begin();
  return *candidates[static_cast<std::size_t>(least)].item;
}

}  // namespace hambridge::saamfram
