#pragma once

#include "hambridge/endpoint.hpp"
#include "hambridge/plugin.hpp"
#include "negotiation.hpp"

namespace hambridge::mqtt_bridge {

struct broker_url {
  endpoint address;
  bool tls = false;
  std::optional<std::string> websocket_path{};  ///< With its query.
};

result<broker_url> parse_broker_url(std::string_view text);
std::string to_string(const broker_url& url);

struct settings {
  settings(const options& given, const std::string& callsign, const std::string& instance);

  broker_url broker;
  terms wanted;
  bool may_fall_back;  ///< To MQTT 3.1.1.
  std::string prefix;
  std::string client_id;
  std::string user;
  std::string password;
  std::string ca_file;
  std::string cert_file;
  std::string key_file;
  std::string key_password;
  std::vector<std::string> publish;
  std::vector<std::string> accept;
  std::vector<std::string> peers;
  bool home_assistant;
  std::string discovery_prefix;
  duration keep_alive;
  duration hold_requests;
  duration reconnect;
};

option_table option_rows();
std::vector<option_problem> check_options(const options& given, const station_settings& station);

}  // namespace hambridge::mqtt_bridge
