#pragma once

#include <deque>
#include <map>

#include "hambridge/context.hpp"
#include "topics.hpp"

namespace hambridge::mqtt_bridge {

/// Brings other gateways' events onto the bus. The topic says whose an event is, as that is what
/// the broker's access list protects; the payload must agree with it.
class peer_events {
 public:
  /// Ids of each peer, by which an event that the broker delivers twice is taken once.
  static constexpr std::size_t max_remembered = 256;

  peer_events(context& host, const topics& own, const std::vector<std::string>& peers);

  [[nodiscard]] std::vector<std::string> filters() const;
  /// False if the topic is no peer's.
  bool take(const std::string& topic, const std::string& payload, bool retained);

 private:
  struct peer {
    topics names;
    std::deque<std::string> last_ids{};
  };

  context& host_;
  std::map<std::string, peer> peers_;
};

}  // namespace hambridge::mqtt_bridge
