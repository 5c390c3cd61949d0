#pragma once

#include <deque>
#include <mutex>

#include "publish_window.hpp"

namespace hambridge::mqtt_bridge {

/// Messages on their way into Paho, which slows to some 30 a second if it is given more than the
/// broker's Receive Maximum. Paho's own thread refills it from here as answers come, which spares
/// each round two changes of thread. Any thread may call.
class send_queue {
 public:
  /// Where the broker sets no lower one. Paho refuses to queue more than 100.
  static constexpr std::size_t usual_limit = 64;
  static constexpr std::size_t most_gathered = publish_window::capacity / 4;

  /// As much of a token as the pointer holds that Paho keeps for us.
  using tag = std::uintptr_t;

  /// Returns the limit that holds.
  std::size_t set_limit(std::size_t granted);
  void add(std::vector<outgoing> batch);
  void drop_unsent();

  /// Calls `send`, in order and without a lock held, for each message that there is room for.
  template <class Send>
  void drain(Send send) {
    for (auto next = take(true); next; next = take(false)) {
      send(*next);
    }
  }

  /// Returns the message's token.
  std::optional<std::uint64_t> answered(tag message);
  /// Returns the tokens of this message and of all before it.
  std::vector<std::uint64_t> answered_up_to(tag message);
  /// Whether the answers so far can be left to gather, as more are to come.
  [[nodiscard]] bool may_answers_gather();

 private:
  std::optional<outgoing> take(bool is_first);

  std::mutex mutex_;
  std::deque<outgoing> unsent_;
  std::deque<std::uint64_t> under_way_;
  std::size_t limit_ = usual_limit;
  std::size_t gathered_ = 0;
  bool is_draining_ = false;
};

}  // namespace hambridge::mqtt_bridge
