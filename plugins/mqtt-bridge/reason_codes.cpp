#include "reason_codes.hpp"

#include <fmt/format.h>

#include <array>

#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {
namespace {

// The refusals 1 to 5 of MQTT 3.1.1 have these codes in MQTT 5.
int as_version5(int code) {
  constexpr std::array same{
      MQTTREASONCODE_UNSUPPORTED_PROTOCOL_VERSION, MQTTREASONCODE_CLIENT_IDENTIFIER_NOT_VALID,
      MQTTREASONCODE_SERVER_UNAVAILABLE, MQTTREASONCODE_BAD_USER_NAME_OR_PASSWORD,
      MQTTREASONCODE_NOT_AUTHORIZED};
  return code >= 1 && code <= std::ssize(same) ? same.at(static_cast<std::size_t>(code - 1)) : code;
}

}  // namespace

std::string words_of(int code) {
  const char* name = MQTTReasonCode_toString(static_cast<MQTTReasonCodes>(as_version5(code)));
  if (code == 0) {
    return "it gave no reason";
  }
  return name == nullptr ? fmt::format("a reason that MQTT does not define, {}", code)
                         : lower(name);
}

bool is_refused_for_good(int code) {
  return code == MQTTREASONCODE_PACKET_TOO_LARGE || code == MQTTREASONCODE_TOPIC_NAME_INVALID ||
         code == MQTTREASONCODE_PAYLOAD_FORMAT_INVALID;
}

std::string explain_refusal(int code, bool version5) {
  switch (as_version5(code)) {
    case MQTTREASONCODE_UNSUPPORTED_PROTOCOL_VERSION:
      return fmt::format("it does not speak this MQTT version; try version: {}",
                         version5 ? "3.1.1" : "5");
    case MQTTREASONCODE_CLIENT_IDENTIFIER_NOT_VALID:
      return "it refused the client id; set client_id";
    case MQTTREASONCODE_BAD_USER_NAME_OR_PASSWORD:
    case MQTTREASONCODE_NOT_AUTHORIZED:
      return "not authorized; check user and password";
    default:
      return "it refused the connection: " + words_of(code);
  }
}

}  // namespace hambridge::mqtt_bridge
