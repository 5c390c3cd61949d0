#pragma once

#include <deque>

#include "publish_window.hpp"

namespace hambridge::mqtt_bridge {

/// The messages of one connection: those that wait for the broker's Receive Maximum, and those
/// under way. libmosquitto would queue them too, but could not drop them for a farewell.
class send_queue {
 public:
  /// Where the broker sets no lower one.
  static constexpr std::size_t usual_limit = 64;

  void set_limit(std::size_t granted);
  void add(std::vector<outgoing> batch);
  void drop_unsent() { unsent_.clear(); }

  /// The next message, if there is room for it.
  std::optional<outgoing> take();
  void sent(int packet_id, std::uint64_t token) { under_way_.emplace_back(packet_id, token); }
  /// Returns the message's token.
  std::optional<std::uint64_t> answered(int packet_id);

  /// How many answers can be left to gather, while the broker still has work to go on with.
  [[nodiscard]] std::size_t answers_worth_waiting_for() const;

 private:
  using packet = std::pair<int, std::uint64_t>;

  std::deque<outgoing> unsent_;
  std::deque<packet> under_way_;
  std::size_t limit_ = usual_limit;
};

}  // namespace hambridge::mqtt_bridge
