#include "request_intake.hpp"

#include <boost/algorithm/hex.hpp>

#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr std::size_t max_correlation = 1024;

std::string reply_route(context& host, const topics& names, const news::message& in) {
  if (in.response_topic.empty() && in.correlation.empty()) {
    return "";
  }
  std::vector<std::string> instances;
  for (const auto& state : host.states()) {
    instances.push_back(state->source);
  }
  if (in.correlation.size() > max_correlation ||
      (!in.response_topic.empty() && !names.may_respond_to(in.response_topic, instances))) {
    host.reject("bad_response_topic",
                "the response goes to the usual topic only, not to " + cite(in.response_topic));
    return "";
  }
  json route = {{"correlation", boost::algorithm::hex(in.correlation)}};
  if (!in.response_topic.empty()) {
    route["topic"] = in.response_topic;
  }
  return to_text(route);
}

}  // namespace

void take_request(context& host, const settings& configured, const topics& names,
                  const news::message& in, duration age) {
  const auto name = names.parse_request(in.topic);
  if (!name) {
    host.reject("foreign_topic", "ignored a message on " + cite(in.topic));
    return;
  }
  if (in.retained && in.payload.empty()) {
    return;  // Somebody is clearing a retained request.
  }
  host.count("requests");
  submission asked{.target = name->instance,
                   .name = name->name,
                   .age = age,
                   .possible_repeat = in.redelivered,
                   .reply_to = reply_route(host, names, in)};
  auto why = read_request_payload(in.payload, asked);
  if (!matches_any(configured.accept, name->instance, name->name)) {
    why = failure{"not_accepted",
                  fmt::format("{} is not in the 'accept' list of '{}', which has {}",
                              cite(name->instance + "/" + name->name), host.name(),
                              configured.accept.empty() ? "nothing" : join(configured.accept))};
  }
  if (in.retained) {
    why = failure{"retained",
                  "a retained request is ignored, as it would come again at every "
                  "connect; publish it without the retain flag"};
  }
  if (why) {
    host.refuse(std::move(asked), *why);
    return;
  }
  asked.time_left = in.expires_in;
  host.submit(std::move(asked), {});
}

}  // namespace hambridge::mqtt_bridge
