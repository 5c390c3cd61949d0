#pragma once

#include <deque>

#include "hambridge/context.hpp"

namespace hambridge::mqtt_bridge {

/// The requests whose acknowledgement may not have reached the broker. MQTT has a flag for a
/// message that is delivered again, but aedes never sets it. They are stored, for a crash.
class recent_requests {
 public:
  static constexpr std::size_t capacity = 64;

  /// A connection that is alive `doubt` after a request has carried its acknowledgement.
  recent_requests(scheduler& clock, store& saved, duration doubt);

  void add(std::uint64_t digest);
  [[nodiscard]] bool has(std::uint64_t digest) const;

  /// All that the broker held has come, so they can start to age.
  void caught_up() { expire(); }
  void disconnected() { timer_.cancel(); }

 private:
  struct entry {
    std::uint64_t digest;
    time_point until;
  };

  void expire();
  void save();

  scheduler& clock_;
  store& store_;
  duration doubt_;
  std::deque<entry> entries_;
  timer timer_;
};

}  // namespace hambridge::mqtt_bridge
