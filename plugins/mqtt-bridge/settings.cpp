#include "settings.hpp"

#include <unistd.h>

#include "hambridge/file_descriptor.hpp"
#include "hambridge/text.hpp"
#include "topics.hpp"

namespace hambridge::mqtt_bridge {

constexpr std::size_t max_peers = 64;

result<broker_url> parse_broker_url(std::string_view text) {
  const auto separator = text.find("://");
  const auto scheme = separator == std::string_view::npos ? "" : lower(text.substr(0, separator));
  const bool tls = scheme == "mqtts" || scheme == "ssl" || scheme == "tls" || scheme == "wss";
  const bool is_websocket = scheme == "ws" || scheme == "wss";
  if (!tls && !is_websocket && scheme != "mqtt" && scheme != "tcp") {
    return invalid(
        "write mqtt://host:1883, or mqtts://host:8883 for TLS, or ws:// or wss:// for a WebSocket");
  }
  const auto rest = text.substr(separator + 3);
  const auto authority = rest.substr(0, rest.find('/'));
  const auto path = rest.substr(authority.size());
  if ((is_websocket ? authority : rest).find('@') != std::string_view::npos) {
    return invalid("give the user and password in the options 'user' and 'password'");
  }
  if (!is_websocket && !trim(path, "/").empty()) {
    return invalid("only ws:// and wss:// take a path; the start of the topics is 'prefix'");
  }
  if (!std::ranges::all_of(path, [](char c) { return is_printable_ascii(c) && c != ' '; })) {
    return invalid("write the path in plain ASCII, with a space as %20");
  }
  const auto address =
      parse_endpoint(authority, is_websocket ? (tls ? 443 : 80) : (tls ? 8883 : 1883));
  if (!address) {
    return address.error();
  }
  broker_url url{.address = *address, .tls = tls};
  if (is_websocket) {
    url.websocket_path = path.empty() ? "/mqtt" : path;
  }
  return url;
}

// Without the query, which can hold a token.
std::string to_string(const broker_url& url) {
  const auto path = url.websocket_path.value_or("");
  return fmt::format("{}{}://{}{}", url.websocket_path ? "ws" : "mqtt", url.tls ? "s" : "",
                     to_string(url.address), path.substr(0, path.find('?')));
}

settings::settings(const options& given, const std::string& callsign, const std::string& instance)
    : broker(*parse_broker_url(given.text("broker"))),
      wanted{.version5 = given.text_or("version", "5") == "5",
             .retain = given.flag("retain"),
             .qos = static_cast<int>(given.integer("qos"))},
      may_fall_back(!given.has("version")),
      prefix(given.text_or("prefix", default_prefix(callsign))),
      client_id(given.text_or("client_id", replace_all(prefix, "/", "-") + "-" + instance)),
      user(given.text_or("user", "")),
      password(given.text_or("password", "")),
      ca_file(given.text_or("ca_file", "")),
      cert_file(given.text_or("cert_file", "")),
      key_file(given.text_or("key_file", "")),
      key_password(given.text_or("key_password", "")),
      publish(given.list("publish")),
      accept(given.list("accept")),
      peers(given.list("peers")),
      home_assistant(given.flag("home_assistant")),
      discovery_prefix(given.text("discovery_prefix")),
      keep_alive(given.time("keep_alive")),
      hold_requests(given.time("hold_requests")),
      reconnect(given.time("reconnect")) {
  // A club can give every site the same list.
  std::erase(peers, callsign);
  // Always one, or OpenSSL would ask at the terminal for that of an encrypted key.
  key_password = key_password.empty() ? " " : key_password;
}

option_table option_rows() {
  return {
      {.name = "broker",
       .help =
           "mqtt://host:port, or ws://host:port/path for a WebSocket; mqtts:// and wss:// use TLS",
       .required = true,
       .check = problem_of<parse_broker_url>},
      {.name = "version",
       .type = option_type::choice,
       .help = "MQTT version; if left out, 5, or 3.1.1 where the broker refuses that",
       .choices = {"5", "3.1.1"}},
      {.name = "retain",
       .type = option_type::boolean,
       .help = "Have the broker keep the status, health and state for later subscribers",
       .default_value = "true"},
      {.name = "qos",
       .type = option_type::integer,
       .help = "0 for an MQTT 3.1.1 broker that has no QoS 1",
       .default_value = "1",
       .max = 1},
      {.name = "prefix",
       .help = "Start of every topic; hambridge/<callsign> if left out",
       .check = check_prefix},
      {.name = "publish",
       .type = option_type::event_pattern,
       .help = "Events to publish; status, health and responses always are",
       .default_value = "*/*",
       .list = true},
      {.name = "accept",
       .type = option_type::request_pattern,
       .help = "Requests to pass on; none if left out",
       .list = true},
      {.name = "peers",
       .type = option_type::peer,
       .help = "Other gateways on this broker, whose events routes and pooling may use",
       .list = true},
      {.name = "home_assistant",
       .type = option_type::boolean,
       .help = "Announce entities to Home Assistant",
       .default_value = "false"},
      {.name = "discovery_prefix",
       .help = "Where it looks for them",
       .default_value = "homeassistant",
       .check = check_prefix},
      {.name = "user", .help = "User name"},
      {.name = "password", .type = option_type::secret, .help = "Password"},
      {.name = "ca_file",
       .type = option_type::path,
       .help = "TLS: the authority that signed the broker's certificate; the system's if left out"},
      {.name = "cert_file", .type = option_type::path, .help = "TLS: client certificate"},
      {.name = "key_file",
       .type = option_type::path,
       .help = "TLS: its private key, unless that is in cert_file"},
      {.name = "key_password", .type = option_type::secret, .help = "TLS: the key's password"},
      {.name = "client_id", .help = "Made of the prefix and the instance name if left out"},
      {.name = "keep_alive",
       .type = option_type::duration,
       .help = "MQTT keep-alive",
       .default_value = "30s",
       .min = 5000,
       .max = 3'600'000},
      {.name = "hold_requests",
       .type = option_type::duration,
       .help = "MQTT 5: how long the broker keeps requests while the gateway is away. 0s turns "
               "holding off, on 3.1.1 too",
       .default_value = "5m",
       .max = max_expires.count()},
      {.name = "reconnect",
       .type = option_type::duration,
       .help = "Longest wait between attempts to connect",
       .default_value = "10s",
       .min = 50}};
}

std::vector<option_problem> check_options(const options& given, const station_settings& station) {
  std::vector<option_problem> problems;
  const topics names(given.text_or("prefix", default_prefix(station.callsign)));
  if (given.list("peers").size() > max_peers) {
    problems.push_back({"peers", fmt::format("there may be up to {}", max_peers)});
  } else if (!given.list("peers").empty() && !names.ends_in(station.callsign)) {
    problems.push_back(
        {"prefix", "with 'peers' it must end in this station's callsign, as theirs end in theirs"});
  }
  const auto needs = [&](const std::string& name, const std::string& other) {
    if (given.has(name) && !given.has(other)) {
      problems.push_back({name, "it needs '" + other + "' too"});
    }
  };
  needs("password", "user");
  needs("key_file", "cert_file");
  needs("key_password", "cert_file");
  for (const char* name : {"ca_file", "cert_file", "key_file"}) {
    if (!given.has(name)) {
      continue;
    }
    if (!parse_broker_url(given.text("broker"))->tls) {
      problems.push_back(
          {name, "it would be ignored, as 'broker' does not start with mqtts:// or wss://"});
    } else if (::access(given.text(name).c_str(), R_OK) != 0) {
      problems.push_back(
          {name, fmt::format("cannot read {}: {}", given.text(name), last_system_error())});
    }
  }
  return problems;
}

}  // namespace hambridge::mqtt_bridge
