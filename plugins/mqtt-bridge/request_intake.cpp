#include "request_intake.hpp"

#include <boost/algorithm/hex.hpp>

#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr std::size_t max_correlation = 1024;

}  // namespace

request_intake::request_intake(context& host, const settings& configured, const topics& names)
    : host_(host),
      settings_(configured),
      topics_(names),
      recent_(host, host.store(), configured.keep_alive * 5 / 2) {}

void request_intake::caught_up() {
  is_catching_up_ = false;
  recent_.caught_up();
}

void request_intake::disconnected() {
  is_catching_up_ = true;
  recent_.disconnected();
}

void request_intake::take(const news::message& in, duration age) {
  const auto name = topics_.parse_request(in.topic);
  if (!name) {
    host_.reject("foreign_topic", "ignored a message on " + cite(in.topic));
    return;
  }
  if (in.retained && in.payload.empty()) {
    return;  // Somebody is clearing a retained request.
  }
  host_.count("requests");
  submission asked{.target = name->instance,
                   .name = name->name,
                   .age = age,
                   .possible_repeat = in.redelivered,
                   .reply_to = reply_route(in)};
  auto why = read_request_payload(in.payload, asked);
  if (!matches_any(settings_.accept, name->instance, name->name)) {
    why = failure{"not_accepted",
                  fmt::format("{} is not in the 'accept' list of '{}', which has {}",
                              cite(name->instance + "/" + name->name), host_.name(),
                              settings_.accept.empty() ? "nothing" : join(settings_.accept))};
  }
  if (in.retained) {
    why = failure{"retained",
                  "a retained request is ignored, as it would come again at every "
                  "connect; publish it without the retain flag"};
  }
  if (why) {
    host_.refuse(std::move(asked), *why);
    return;
  }
  // Only MQTT 3.1.1 brokers are known to leave the flag out.
  if (asked.id.empty() && !in.is_version5) {
    const auto digest = std::hash<std::string>()(in.topic + in.payload);
    asked.possible_repeat = asked.possible_repeat || (is_catching_up_ && recent_.has(digest));
    recent_.add(digest);
  }
  asked.time_left = in.expires_in;
  host_.submit(std::move(asked), {});
}

std::string request_intake::reply_route(const news::message& in) {
  if (in.response_topic.empty() && in.correlation.empty()) {
    return "";
  }
  std::vector<std::string> instances;
  for (const auto& state : host_.states()) {
    instances.push_back(state->source);
  }
  if (in.correlation.size() > max_correlation ||
      (!in.response_topic.empty() && !topics_.may_respond_to(in.response_topic, instances))) {
    host_.reject("bad_response_topic",
                 "the response goes to the usual topic only, not to " + cite(in.response_topic));
    return "";
  }
  json route = {{"correlation", boost::algorithm::hex(in.correlation)}};
  if (!in.response_topic.empty()) {
    route["topic"] = in.response_topic;
  }
  return to_text(route);
}

}  // namespace hambridge::mqtt_bridge
