#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "hambridge/record.hpp"

namespace hambridge::mqtt_bridge {

struct request_name {
  std::string instance;
  std::string name;

  friend bool operator==(const request_name&, const request_name&) = default;
};

/// The topics under one prefix. Nothing heard on the air is ever part of one.
class topics {
 public:
  explicit topics(std::string prefix) : prefix_(std::move(prefix)) {}

  [[nodiscard]] std::string status() const { return prefix_ + "/status"; }
  [[nodiscard]] std::string marker(const std::string& bridge) const;
  [[nodiscard]] std::string request_filter() const { return prefix_ + "/+/request/+"; }
  /// Of an event or a response.
  [[nodiscard]] std::string of(const record& message) const;
  [[nodiscard]] std::optional<request_name> parse_request(std::string_view topic) const;
  /// Whether a response may go where a request asks: the topic must be valid, and not one where it
  /// would pass for this gateway's status, or for an event or request of one of `instances`.
  [[nodiscard]] bool may_respond_to(std::string_view topic,
                                    const std::vector<std::string>& instances) const;

  [[nodiscard]] bool ends_in(const std::string& callsign) const;
  /// A peer's topics are like ours, with its callsign for the last level of the prefix.
  [[nodiscard]] topics of_peer(const std::string& callsign) const;
  [[nodiscard]] std::string event_filter() const { return prefix_ + "/+/+"; }
  [[nodiscard]] bool is_under(std::string_view topic) const {
    return topic.starts_with(prefix_ + "/");
  }

 private:
  std::string prefix_;
};

std::string default_prefix(const std::string& callsign);
std::optional<std::string> check_prefix(std::string_view prefix);

}  // namespace hambridge::mqtt_bridge
