#include "negotiation.hpp"

#include <utility>

#include "reason_codes.hpp"

namespace hambridge::mqtt_bridge {

bool negotiation::refused(int code) {
  if (!offer_.version5) {
    return false;
  }
  if (code == MQTTREASONCODE_RETAIN_NOT_SUPPORTED) {
    return std::exchange(offer_.retain, false);
  }
  if (code == MQTTREASONCODE_QOS_NOT_SUPPORTED) {
    return std::exchange(offer_.qos, 0) != 0;
  }
  const bool is_code_of_3_1_1 = code < MQTTREASONCODE_UNSPECIFIED_ERROR;
  if (may_fall_back_ && (is_code_of_3_1_1 || code == MQTTREASONCODE_UNSUPPORTED_PROTOCOL_VERSION)) {
    offer_.version5 = false;
    stage_ = stage::settled;
    return true;
  }
  return false;
}

bool negotiation::hung_up() {
  if (!offer_.version5 || !may_fall_back_) {
    return false;
  }
  offer_.version5 = false;
  stage_ = stage_ == stage::first_try ? stage::is_it_up : stage::settled;
  return true;
}

bool negotiation::accepted() {
  if (stage_ != stage::is_it_up) {
    return false;
  }
  offer_.version5 = true;
  stage_ = stage::second_try;
  return true;
}

}  // namespace hambridge::mqtt_bridge
