#pragma once

#include <cstdint>
#include <optional>

#include "hambridge/time.hpp"

namespace hambridge::mqtt_bridge {

/// When bytes last passed on a connection.
struct traffic_times {
  time_point last_sent{};
  time_point last_heard{};
  std::optional<duration> round_trip{};  ///< Of the first answer.
};

/// Says when a quiet connection needs a nudge, and when it is dead. Paho's sending thread can miss
/// a wake-up, and then sleeps for a second. Paho C 1.3.12 also pings too late for a broker that
/// has set a shorter keep-alive.
class connection_watch {
 public:
  /// `answers_due`: how many are always on their way while there is a backlog.
  connection_watch(duration keep_alive, std::size_t answers_due)
      : keep_alive_(keep_alive), answers_due_(answers_due) {}

  void asked(std::size_t count, time_point now);
  void answered();
  void nudged(time_point now);

  /// In a backlog, to be woken for each answer costs the broker more than it costs us.
  [[nodiscard]] int bytes_worth_waking_for() const;
  [[nodiscard]] time_point nudge_due(const traffic_times& seen) const;
  [[nodiscard]] time_point dead_at(const traffic_times& seen) const {
    return seen.last_heard + keep_alive_ * 2;
  }
  /// Whether Paho may have left for silence.
  [[nodiscard]] bool is_silent(const traffic_times& seen, time_point now) const {
    return now - seen.last_heard >= keep_alive_;
  }

 private:
  duration keep_alive_;
  std::size_t answers_due_;
  std::size_t unanswered_ = 0;
  time_point waiting_since_;
  time_point last_nudged_;
  int nudges_ = 0;
};

}  // namespace hambridge::mqtt_bridge
