#include "connection_report.hpp"

#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr std::string_view rival_words = "; the broker keeps dropping us";

}  // namespace

std::string describe_connection(const settings& configured, const terms& agreed) {
  auto text = "connected to " + to_string(configured.broker);
  if (configured.wanted.version5 && !agreed.version5) {
    text += " with MQTT 3.1.1, as the broker refuses MQTT 5";
  }
  if (configured.wanted.retain && !agreed.retain) {
    text +=
        "; the broker keeps no retained messages, so a new subscriber sees the status, health and "
        "state only when they change";
  }
  if (configured.wanted.qos > agreed.qos) {
    text +=
        "; the broker has only QoS 0, so a subscriber can miss events, and a request can be lost";
  }
  return text;
}

void rival_detector::note_loss(news::disconnected::cause why, hang_up_finder::finding found) {
  using enum news::disconnected::cause;
  if (why == taken_over) {
    hang_ups_ = hang_ups_of_a_rival;
  } else if (why != hung_up || found != hang_up_finder::finding::nothing) {
    hang_ups_ = 0;
  } else {
    hang_ups_ = std::min(hang_ups_ + 1, hang_ups_of_a_rival);
  }
}

std::string rival_detector::warning(const std::string& client_id) const {
  if (hang_ups_ < hang_ups_of_a_rival) {
    return "";
  }
  return fmt::format(
      "{}, most likely as another gateway or program uses the client "
      "id {}; give each its own client_id, and each gateway its own callsign or prefix",
      rival_words, cite(client_id));
}

bool rival_detector::is_warned_of(std::string_view reason) {
  return reason.find(rival_words) != std::string_view::npos;
}

}  // namespace hambridge::mqtt_bridge
