#pragma once

#include <MQTTAsync.h>

#include <string>

namespace hambridge::mqtt_bridge {

/// A reason code of MQTT 5, or a refusal of MQTT 3.1.1, in words.
std::string words_of(int code);

/// Whether a publish that is refused with this code would be refused whenever it was sent.
bool is_refused_for_good(int code);

/// Why the broker refused the connection, and what to do about it.
std::string explain_refusal(int code, bool version5);

}  // namespace hambridge::mqtt_bridge
