#pragma once

#include <cstdint>

namespace hambridge::mqtt_bridge {

/// What a connection asks of the broker.
struct terms {
  bool version5 = true;
  bool retain = true;
  int qos = 1;
};

/// Gives up, step by step, what a broker refuses. Each outage gets a new one, so nothing is given
/// up for longer than one connection.
class negotiation {
 public:
  negotiation(terms wanted, bool may_fall_back) : offer_(wanted), may_fall_back_(may_fall_back) {}

  [[nodiscard]] const terms& offer() const { return offer_; }

  // Each of these is true if there is a new offer to make.

  bool refused(int code);
  bool hung_up();
  bool accepted();

 private:
  // A broker without MQTT 5 may just hang up, but so does a proxy whose broker is down. So once
  // 3.1.1 has shown that the broker is up, MQTT 5 gets a second try.
  enum class stage : std::uint8_t { first_try, is_it_up, second_try, settled };

  terms offer_;
  bool may_fall_back_;
  stage stage_ = stage::first_try;
};

}  // namespace hambridge::mqtt_bridge
