#include "broker_trial.hpp"

#include "connection_report.hpp"
#include "reason_codes.hpp"

namespace hambridge::mqtt_bridge {
namespace {

settings trial_settings(context& host) {
  settings given(host.options(), host.station().callsign, host.name());
  given.client_id += "-doctor";
  given.hold_requests = duration::zero();
  return given;
}

}  // namespace

// The will is asked for as the bridge does, so that a broker that would refuse that one refuses
// this. It is taken back with the farewell.
broker_trial::broker_trial(context& host)
    : host_(host),
      settings_(trial_settings(host)),
      topics_(settings_.prefix),
      client_(host, settings_, topics_.status(), [this](const std::vector<broker_news>& batch) {
        for (const auto& item : batch) {
          std::visit([this](const auto& each) { handle(each); }, item);
        }
      }) {
  host.set_health(false, to_string(settings_.broker) + " does not answer; check its name and port");
  client_.connect();
}

void broker_trial::handle(const news::connected& granted) {
  connection_ = describe_connection(settings_, granted.agreed);
  host_.set_health(
      false,
      fmt::format(
          "the login works, but a message to {} does not come back; the broker's access list "
          "must let this user read and write {}/#",
          topics_.marker(host_.name()), settings_.prefix));
  client_.subscribe(topics_.status());
  client_.subscribe(topics_.request_filter());
  client_.subscribe(topics_.marker(host_.name()));
}

void broker_trial::handle(const news::disconnected& loss) {
  conclude(false, fmt::format("{}: {}", to_string(settings_.broker), loss.reason));
}

void broker_trial::handle(const news::subscribed& answer) {
  // The first is to the status, which the bridge itself does not have to read.
  if (answer.refusal && subscriptions_open_ < all_subscriptions) {
    conclude(
        false,
        fmt::format(
            "the login works, but the broker's access list does not let this user read {}/# ({})",
            settings_.prefix, *answer.refusal));
  } else if (--subscriptions_open_ == 0) {
    client_.publish({{.topic = topics_.marker(host_.name()), .payload = "{}", .token = 1}});
  }
}

void broker_trial::handle(const news::published& answer) {
  if (answer.code != 0) {
    conclude(false, fmt::format("the login works, but the broker's access list does not let this "
                                "user write to {}/# ({})",
                                settings_.prefix, words_of(answer.code)));
  }
}

void broker_trial::handle(const news::message& echo) {
  if (echo.topic == topics_.marker(host_.name())) {
    conclude(true, connection_ + "; a test message came back");
  } else if (echo.topic == topics_.status() && echo.payload == "online") {
    host_.count("namesakes_online", 1);
  }
}

void broker_trial::conclude(bool works, const std::string& found) {
  if (!std::exchange(has_concluded_, true)) {
    host_.set_health(works, found);
  }
}

}  // namespace hambridge::mqtt_bridge
