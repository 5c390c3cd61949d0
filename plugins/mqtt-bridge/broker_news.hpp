#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <variant>

#include "hambridge/time.hpp"
#include "negotiation.hpp"

namespace hambridge::mqtt_bridge {

/// What the connection to the broker reports.
namespace news {
struct connected {
  bool session_present = false;
  std::size_t maximum_packet = std::numeric_limits<std::uint32_t>::max();
  std::size_t most_under_way = 1;
  duration keep_alive{};
  terms agreed{};
  bool can_retain = true;                    ///< The broker is known to, whether or not we ask it.
  std::optional<duration> session_expiry{};  ///< MQTT 5 only.
};
struct disconnected {
  enum class cause : std::uint8_t { other, hung_up, taken_over };

  std::string reason;
  cause why;
};
struct subscribed {
  std::optional<std::string> refusal;
};
struct published {
  std::uint64_t token = 0;
  int code = 0;  ///< Why the broker has refused it, if it has.
};
struct message {
  std::string topic{};
  std::string payload{};  ///< Cut off just past the limit.
  bool retained = false;
  bool redelivered = false;
  bool is_version5 = false;
  std::string response_topic{};
  std::string correlation{};
  std::optional<duration> expires_in{};
  std::string flaw{};  ///< What MQTT forbids in it, if anything.
};
}  // namespace news

using broker_news = std::variant<news::connected, news::disconnected, news::subscribed,
                                 news::published, news::message>;

}  // namespace hambridge::mqtt_bridge
