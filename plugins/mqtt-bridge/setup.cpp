#include "setup.hpp"

#include "connection_report.hpp"
#include "hambridge/checkup.hpp"
#include "hambridge/starter.hpp"
#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {

void add_to_starter(const descriptor& self, starter& file) {
  const auto is_none = [](std::string_view answer) { return lower(answer) == "none"; };
  auto broker = *find_named(self.options, "broker");
  broker.check = [is_none, check = broker.check](std::string_view text) {
    return is_none(text) ? std::nullopt : check(text);
  };
  file.ask(30, "broker", "An MQTT broker, such as mqtt://127.0.0.1:1883", broker, "none")
      .may_be_secret = true;
  const auto options = [is_none](const starter_answers& given) {
    const auto& url = given.at("broker");
    // Tuning the rig is for those who ask for it.
    return fmt::format("{{type: mqtt-bridge, broker: {}, accept: [{}]}}",
                       yaml_string(is_none(url) ? "mqtt://127.0.0.1:1883" : url),
                       split(given.at("requests"), ',').front());
  };
  file.instances.push_back(
      {.place = 60,
       .name = "club",
       .options = options,
       .is_wanted =
           [is_none](const starter_answers& given) { return !is_none(given.at("broker")); },
       .applies = has_fact("requests"),
       .comment = "An MQTT broker. Whoever may publish there can transmit what 'accept' names."});
}

void examine(checkup& it) {
  // It is up for a moment between two hang-ups.
  if (rival_detector::is_warned_of(it.status.reason)) {
    it.findings.front().level = verdict::fault;
  }
  if (it.counted("namesakes_online") > 0) {
    it.caution("the broker says that a gateway with this callsign or prefix is online already",
               "Unless this one has just crashed, that is another. Give each its own 'prefix', "
               "which also gives each its own client id.");
  }
  if (const auto chosen = it.options.list("publish"); std::ranges::count(chosen, "*/*") == 0) {
    it.note(chosen.empty() ? "it publishes no events, as 'publish' is empty"
                           : "it publishes only the events in 'publish': " + join(chosen));
  }
  if (const auto large = it.counted("too_large_for_broker"); large > 0) {
    it.caution(
        fmt::format("messages were too large for the broker, {} so far; they are on the page only",
                    large),
        "Raise the broker's limit on the size of a message.");
  }
  if (const auto backlog = it.counted("backlog"); backlog > 0 && !it.status.up) {
    it.note(fmt::format("events are kept for the broker, {} now", backlog));
  }
  if (it.options.list("accept").empty()) {
    it.note("it takes no requests, as 'accept' is empty");
  }
}

}  // namespace hambridge::mqtt_bridge
