#pragma once

#include <deque>
#include <mutex>

#include "publish_window.hpp"

namespace hambridge::mqtt_bridge {

/// Messages on their way into Paho, which slows to some 30 a second if it is given more than the
/// broker's Receive Maximum. Paho's own thread refills it from here as acknowledgements come, which
/// spares each round two changes of thread. Any thread may call.
class send_queue {
 public:
  /// Where the broker sets no lower one. Paho refuses to queue more than 100.
  static constexpr std::size_t usual_limit = 64;

  void set_limit(std::size_t granted);
  void add(std::vector<outgoing> batch);
  void drop_unsent();
  /// The broker has answered one. True if the loop should hear of that now, to make room for more.
  bool answered();
  [[nodiscard]] bool is_backed_up();

  /// Calls `send`, in order and without a lock held, for each message that there is room for.
  template <class Send>
  void drain(Send send) {
    for (auto next = take(true); next; next = take(false)) {
      send(*next);
    }
  }

 private:
  std::optional<outgoing> take(bool first);

  std::mutex mutex_;
  std::deque<outgoing> unsent_;
  std::size_t limit_ = usual_limit;
  std::size_t in_flight_ = 0;
  std::size_t answers_ = 0;
  bool draining_ = false;
};

}  // namespace hambridge::mqtt_bridge
