#include "topics.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr std::size_t longest_topic = 512;
constexpr std::size_t most_levels = 32;

// A broker hangs up on whoever publishes to any other topic, and would do so at every reconnect.
bool is_publishable(std::string_view topic) {
  if (topic.empty() || topic.size() > longest_topic || topic.starts_with('$') ||
      split(topic, '/').size() > most_levels) {
    return false;
  }
  while (!topic.empty()) {
    const char32_t c = take_character(topic).value_or(0);
    const bool is_noncharacter = (c >= 0xFDD0 && c <= 0xFDEF) || (c & 0xFFFEU) == 0xFFFE;
    if (is_control(c) || is_noncharacter || c == '+' || c == '#') {
      return false;
    }
  }
  return true;
}

std::string level_of(const std::string& callsign) {
  return replace_all(replace_all(callsign, " ", "-"), "/", "-");
}

std::vector<std::string_view> levels_under(const std::string& prefix, std::string_view topic) {
  return topic.starts_with(prefix + "/") ? split(topic.substr(prefix.size() + 1), '/')
                                         : std::vector<std::string_view>();
}

}  // namespace

std::string topics::marker(const std::string& bridge) const {
  return fmt::format("{}/{}/marker", prefix_, bridge);
}

std::string topics::of(const record& message) const {
  return fmt::format("{}/{}/{}{}", prefix_, message.source,
                     message.is_response() ? "response/" : "", message.type);
}

std::optional<request_name> topics::parse_request(std::string_view topic) const {
  const auto levels = levels_under(prefix_, topic);
  if (levels.size() != 3 || levels[1] != "request" || !is_publishable(topic)) {
    return std::nullopt;
  }
  return request_name{.instance = std::string(levels[0]), .name = std::string(levels[2])};
}

bool topics::may_respond_to(std::string_view topic,
                            const std::vector<std::string>& instances) const {
  const auto levels = levels_under(prefix_, topic);
  const bool is_event = levels.size() == 2 && std::ranges::count(instances, levels[0]) > 0;
  return is_publishable(topic) && topic != status() && !is_event && !parse_request(topic);
}

bool topics::ends_in(const std::string& callsign) const {
  return of_peer(callsign).prefix_ == prefix_;
}

topics topics::of_peer(const std::string& callsign) const {
  return topics(prefix_.substr(0, prefix_.rfind('/') + 1) + level_of(callsign));
}

std::string default_prefix(const std::string& callsign) {
  return "hambridge/" + level_of(callsign);
}

std::optional<std::string> check_prefix(std::string_view prefix) {
  if (!is_publishable(prefix) || prefix.size() > longest_topic / 2 || prefix.ends_with('/') ||
      split(prefix, '/').size() > most_levels / 2) {
    return "write a topic such as club/gateway: no + or #, no $ at the start, no / at the end";
  }
  return std::nullopt;
}

}  // namespace hambridge::mqtt_bridge
