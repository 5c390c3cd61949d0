#include "monitoring.hpp"

#include <fmt/format.h>

#include "hambridge/messages.hpp"
#include "hambridge/text.hpp"

namespace hambridge::web {
namespace {

std::string label(std::string_view name, const std::string& value) {
  return fmt::format(
      "{}=\"{}\"", name,
      replace_all(replace_all(replace_all(value, "\\", "\\\\"), "\"", "\\\""), "\n", "\\n"));
}

class metric_table {
 public:
  void add(const std::string& name, std::string_view help, const std::string& labels,
           const json& value) {
    auto& lines = families_[name];
    if (lines.empty()) {
      lines = fmt::format("# HELP hambridge_{0} {1}\n# TYPE hambridge_{0} {2}\n", name, help,
                          name.ends_with("_total") ? "counter" : "gauge");
    }
    lines += fmt::format("hambridge_{}{} {}\n", name, labels.empty() ? "" : "{" + labels + "}",
                         value.is_boolean() ? (value == true ? "1" : "0") : to_text(value));
  }

  [[nodiscard]] std::string text() const {
    std::string all;
    for (const auto& [name, lines] : families_) {
      all += lines;
    }
    return all;
  }

 private:
  std::map<std::string, std::string> families_;
};

void add_health(metric_table& table, const std::string& instance, const health& now) {
  // Not "instance", which Prometheus uses for the gateway as a whole.
  const auto own = label("name", instance);
  table.add("up", "Whether the instance works", own, now.up);
  for (const auto& [counter, value] : now.counters.items()) {
    if (counter == "backlog") {
      table.add("backlog", "Records in the journal that the instance has yet to pass on", own,
                value);
    } else if (counter == "queued") {
      table.add("queued", "Requests waiting to transmit", own, value);
    } else {
      table.add("events_total", "The instances' counters", own + "," + label("counter", counter),
                value);
    }
  }
}

}  // namespace

http_reply health_reply(const std::vector<record_ptr>& states, bool with_reasons) {
  json down = json::object();
  for (const auto& state : states) {
    if (state->type == health::info.name) {
      if (const auto now = decode<health>(json::parse(state->fields)); !now.up) {
        down[state->source] = now.reason;
      }
    }
  }
  json body = {{"up", down.empty()}};
  if (with_reasons) {
    body["down"] = down;
  }
  return {.status = down.empty() ? 200U : 503U, .body = to_text(body)};
}

http_reply metrics_reply(const std::vector<record_ptr>& states) {
  metric_table table;
  for (const auto& state : states) {
    const json fields = json::parse(state->fields);
    if (state->type == health::info.name) {
      add_health(table, state->source, decode<health>(fields));
    } else if (state->source == "host" && state->type == "gate") {
      table.add("transmit_enabled", "The setting station.transmit", "", fields.at("transmit"));
      table.add("inhibited", "Whether transmitting is inhibited", "", fields.at("inhibited"));
    } else if (state->source == "host" && state->type == "airtime") {
      for (const auto& each : fields.at("radios")) {
        const auto radio = label("radio", each.value("radio", ""));
        table.add("airtime_used_seconds", "Airtime in the present window", radio,
                  each.at("used_s"));
        table.add("airtime_budget_seconds", "Most airtime in a window", radio, each.at("budget_s"));
      }
    }
  }
  return {.content_type = "text/plain; version=0.0.4; charset=utf-8", .body = table.text()};
}

}  // namespace hambridge::web
