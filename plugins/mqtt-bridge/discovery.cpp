#include "discovery.hpp"

#include <algorithm>

#include "hambridge/text.hpp"
#include "topics.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr const char* announced_key = "discovery";
constexpr std::size_t most_remembered = 1000;

std::string plain_id(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return !is_letter(c) && !is_digit(c) && c != '-'; }, '_');
  return text;
}

class entity_list {
 public:
  entity_list(const settings& configured, std::string callsign)
      : settings_(configured), topics_(configured.prefix), callsign_(std::move(callsign)) {}

  void add_instance(const instance_info& instance, bool sends_text) {
    for (const auto& event : instance.events) {
      const auto topic = topics_.of({.source = instance.name, .type = event.name});
      if (event.name == health::info.name) {
        add("binary_sensor", instance.name, "health",
            {{"state_topic", topic},
             {"value_template", "{{ 'OFF' if value_json.up else 'ON' }}"},
             {"device_class", "problem"},
             {"entity_category", "diagnostic"},
             {"json_attributes_topic", topic},
             {"json_attributes_template", "{{ {'reason': value_json.reason} | tojson }}"}});
      } else if (matches_any(settings_.publish, instance.name, event.name)) {
        event.kind == event_kind::state ? add_state(instance.name, event, topic)
                                        : add_last(instance.name, event, topic);
      }
    }
    if (sends_text && matches_any(settings_.accept, instance.name, send_text::info.name)) {
      add("notify", instance.name, "send",
          {{"command_topic", fmt::format("{}/{}/request/send", settings_.prefix, instance.name)},
           {"command_template", R"({"text": {{ value | tojson }} })"},
           {"qos", 1}});
    }
  }

  std::vector<outgoing> messages;

 private:
  // "None" is how Home Assistant is told that a value is unknown.
  void add_state(const std::string& instance, const event_spec& state, const std::string& topic) {
    for (const auto& each : state.fields) {
      const auto value = fmt::format("value_json.get('{}')", each.name);
      const auto name = (state.name == "state" ? "" : state.name + "_") + each.name;
      json entity = {{"state_topic", topic}, {"value_template", "{{ " + value + " }}"}};
      if (each.type == field_type::boolean) {
        entity["value_template"] = "{{ {true: 'ON', false: 'OFF'}.get(" + value + ") }}";
        add("binary_sensor", instance, name, entity);
      } else if (name.ends_with("_hz")) {
        entity.update({{"device_class", "frequency"}, {"unit_of_measurement", "Hz"}});
        add("sensor", instance, name.substr(0, name.size() - 3), entity);
      } else if (each.type == field_type::text || each.type == field_type::integer ||
                 each.type == field_type::number) {
        if (name.ends_with("_percent")) {
          entity["unit_of_measurement"] = "%";
        }
        add("sensor", instance, name, entity);
      }
    }
  }

  // A state may have 255 characters. The attributes have the whole event.
  void add_last(const std::string& instance, const event_spec& event, const std::string& topic) {
    const auto* words = find_named(event.fields, "text");
    words = words != nullptr ? words : find_named(event.fields, "subject");
    if (words != nullptr && words->type == field_type::text && words->required) {
      add("sensor", instance, "last_" + event.name,
          {{"state_topic", topic},
           {"value_template", "{{ value_json." + words->name + "[:255] }}"},
           {"json_attributes_topic", topic}});
    }
  }

  void add(std::string_view component, const std::string& instance, const std::string& name,
           json entity) {
    const auto device = plain_id(settings_.prefix);
    const auto id = fmt::format("{}_{}_{}", device, instance, plain_id(name));
    entity.update({{"name", instance + " " + replace_all(name, "_", " ")},
                   {"unique_id", id},
                   {"availability_topic", topics_.status()},
                   {"device", {{"identifiers", {device}}, {"name", "hambridge " + callsign_}}},
                   {"origin", {{"name", "hambridge"}}}});
    messages.push_back(
        {.topic = fmt::format("{}/{}/{}/config", settings_.discovery_prefix, component, id),
         .payload = to_text(entity),
         .retained = true});
  }

  const settings& settings_;
  topics topics_;
  std::string callsign_;
};

}  // namespace

std::vector<outgoing> discovery_messages(context& host, const settings& configured) {
  entity_list entities(configured, host.station().callsign);
  for (const auto& each :
       configured.home_assistant ? host.instances() : std::vector<instance_info>()) {
    entities.add_instance(each, !check_text_instance(host.instances(), each.name));
  }
  auto all = std::move(entities.messages);
  for (const auto& topic : host.store().get(announced_key).value_or(json::array())) {
    if (all.size() < most_remembered &&
        std::ranges::count(all, topic.get<std::string>(), &outgoing::topic) == 0) {
      all.push_back({.topic = topic.get<std::string>(), .retained = true});
    }
  }
  if (!all.empty()) {
    std::vector<std::string> names(all.size());
    std::ranges::transform(all, names.begin(), &outgoing::topic);
    host.store().put(announced_key, names);
  }
  return all;
}

}  // namespace hambridge::mqtt_bridge
