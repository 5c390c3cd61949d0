#pragma once

#include "hambridge/context.hpp"

namespace hambridge::mqtt_bridge {

/// MQTT does not say when a message was published. But one that the broker held for us was
/// published after our last contact with it, and this keeps track of when that was.
class contact_log {
 public:
  contact_log(const scheduler& clock, store& saved, std::string boot_id, duration keep_alive);

  /// `session_expiry` is MQTT 5's. A session of MQTT 3.1.1 can last for ever.
  void connected(std::optional<duration> session_expiry);
  /// The broker has acknowledged traffic. Storing that now and then rides on a commit that the
  /// traffic causes anyway, so an idle gateway still writes nothing.
  void heard_from_broker(bool may_store);
  /// `orderly`: the connection is known to have worked until now.
  void disconnected(bool orderly);
  /// All that the broker held has come.
  void caught_up();

  /// The longest that a request arriving now can have waited.
  [[nodiscard]] duration age_bound() const;

 private:
  void save(time_point contact, bool exact);

  const scheduler& clock_;
  store& store_;
  std::string boot_id_;
  duration keep_alive_;
  // While there may be held requests: the last time before them when all had been received.
  std::optional<time_point> held_since_;
  bool only_a_guess_ = true;  // It is from before a crash or a reboot.
  time_point last_heard_;
  time_point last_saved_;
};

}  // namespace hambridge::mqtt_bridge
