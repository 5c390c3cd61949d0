#include "bridge.hpp"

namespace hambridge::mqtt_bridge {
namespace {

descriptor describe() {
  return {.kind = plugin_kind::bridge,
          .summary = "Events to an MQTT broker, and requests from it",
          .options = option_rows(),
          .durable = true,
          .check = check_options,
          .create = construct<bridge>};
}

}  // namespace
}  // namespace hambridge::mqtt_bridge

HAMBRIDGE_PLUGIN(hambridge::mqtt_bridge::describe)
