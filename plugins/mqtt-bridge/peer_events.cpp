#include "peer_events.hpp"

#include <algorithm>

#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {

peer_events::peer_events(context& host, const topics& own, const std::vector<std::string>& peers)
    : host_(host) {
  for (const auto& callsign : peers) {
    peers_.emplace(callsign, peer{.names = own.of_peer(callsign)});
  }
}

std::vector<std::string> peer_events::filters() const {
  std::vector<std::string> all;
  all.reserve(peers_.size());
  for (const auto& [callsign, each] : peers_) {
    all.push_back(each.names.event_filter());
  }
  return all;
}

bool peer_events::take(const std::string& topic, const std::string& payload, bool retained) {
  const auto found = std::ranges::find_if(
      peers_, [&](const auto& each) { return each.second.names.is_under(topic); });
  if (found == peers_.end()) {
    return false;
  }
  auto& [callsign, from] = *found;
  // State is retained, and would come again at every connect. MQTT 3.1.1 hides that when it is new.
  if (retained || payload.empty() || topic.ends_with("/marker") || topic.ends_with("/health") ||
      topic.ends_with("/host/gate") || topic.ends_with("/host/airtime")) {
    return true;
  }
  auto event = parse_event(payload);
  if (!event || event->station != callsign || from.names.of(*event) != topic) {
    host_.reject("bad_peer_event",
                 fmt::format("ignored a message on {}: {}", cite(topic),
                             event ? "it does not agree with its topic" : event.error().message));
  } else if (std::ranges::count(from.last_ids, event->id) == 0) {
    from.last_ids.push_front(event->id);
    from.last_ids.resize(std::min(from.last_ids.size(), max_remembered));
    host_.count("peer_events");
    host_.publish_from_peer(std::move(*event));
  }
  return true;
}

}  // namespace hambridge::mqtt_bridge
