#include "init/starter_file.hpp"

#include <set>

#include "hambridge/text.hpp"

namespace hambridge::host {
namespace {

option borrowed(const catalog& plugins, const std::string& type, const std::string& name) {
  const auto plugin = plugins.load(type);
  if (!plugin) {
    throw std::runtime_error(plugin.error().message);
  }
  return *find_named((*plugin)->options, name);
}

option ask_for(option row, std::string name, std::string question,
               std::optional<std::string> usual) {
  row.name = std::move(name);
  row.help = std::move(question);
  row.default_value = std::move(usual);
  return row;
}

// A JSON string is a YAML string too.
std::string yaml_string(const std::string& text) {
  return to_text(replace_all(text, "${", "$${"));
}

}  // namespace

option_table starter_questions(const catalog& plugins) {
  const option yes_or_no{.type = option_type::boolean};
  auto broker = borrowed(plugins, "mqtt-bridge", "broker");
  broker.check = [check = broker.check](std::string_view text) {
    return lower(text) == "none" ? std::nullopt : check(text);
  };
  return {ask_for(borrowed(plugins, "dvtext", "from"), "callsign", "Your callsign", std::nullopt),
          ask_for(borrowed(plugins, "serial", "device"), "device", "The radio's DV data port",
                  "/dev/ttyUSB0"),
          ask_for(borrowed(plugins, "serial", "baud"), "baud", "Its speed", "9600"),
          ask_for(borrowed(plugins, "dvtext", "to"), "to", "Where texts go (UR)", "CQCQCQ"),
          ask_for(broker, "broker", "An MQTT broker, such as mqtt://127.0.0.1:1883", "none"),
          ask_for(yes_or_no, "console", "Read and type texts in the terminal", "yes"),
          ask_for(yes_or_no, "bot", "Answer PING and keep a mailbox", "no"),
          ask_for(yes_or_no, "transmit", "May the gateway key your radio", "no")};
}

std::string starter_file(const std::map<std::string, std::string>& answers,
                         const std::vector<std::string>& notes) {
  const auto to = yaml_string(answers.at("to"));
  std::string text = "# 'hambridge plugins TYPE' lists each plugin's options.\n";
  for (const auto& note : notes) {
    text += "# " + note + "\n";
  }
  text += fmt::format(
      "station:\n"
      "  callsign: {}\n"
      "  transmit: {}    # nothing is transmitted unless this is true\n"
      "\n"
      "plugins:\n"
      "  usb:  {{type: serial, device: {}, baud: {}}}\n"
      "  dv:   {{type: dvtext, link: usb, to: {}}}\n",
      yaml_string(answers.at("callsign")), answers.at("transmit"),
      yaml_string(answers.at("device")), answers.at("baud"), to);
  const auto add = [&text](bool is_wanted, const std::string& line) {
    text += (is_wanted ? "  " : "  # ") + line + "\n";
  };
  const bool has_broker = lower(answers.at("broker")) != "none";
  add(answers.at("console") == "true", "tty:  {type: console, listen: dv, to: " + to + "}");
  add(answers.at("bot") == "true", "bot:  {type: bot, listen: dv}");
  add(false, "page: {type: web, accept: [dv/send, host/inhibit]}    # at http://127.0.0.1:8073/");
  add(has_broker, "club: {type: mqtt-bridge, broker: " +
                      yaml_string(has_broker ? answers.at("broker") : "mqtt://127.0.0.1:1883") +
                      ", accept: [dv/send]}");
  return text;
}

std::vector<std::string> serial_ports() {
  std::set<std::string> named;
  std::set<std::filesystem::path> devices;
  std::error_code none;
  for (const auto& link : std::filesystem::directory_iterator("/dev/serial/by-id", none)) {
    named.insert(link.path());
    devices.insert(canonical(link.path(), none));
  }
  std::set<std::string> others;
  for (const auto& device : std::filesystem::directory_iterator("/dev", none)) {
    const std::string name = device.path().filename();
    for (const char* kind : {"ttyUSB", "ttyACM", "ttyAMA", "rfcomm"}) {
      if (name.starts_with(kind) && !devices.contains(device.path())) {
        others.insert(device.path());
      }
    }
  }
  std::vector<std::string> ports(named.begin(), named.end());
  ports.insert(ports.end(), others.begin(), others.end());
  return ports;
}

}  // namespace hambridge::host
