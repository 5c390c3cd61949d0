#pragma once

#include <cstdint>

namespace hambridge::mqtt_bridge {

/// Sets TCP_NODELAY on this process's connections to `port`. Paho neither sets it nor shows its
/// socket, and without it a request and its response take some 80 ms.
void set_no_delay(std::uint16_t port);

}  // namespace hambridge::mqtt_bridge
