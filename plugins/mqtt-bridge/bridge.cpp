#include "bridge.hpp"

#include <boost/algorithm/hex.hpp>

#include "discovery.hpp"
#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_notices = 256;
constexpr std::size_t max_correlation = 1024;
constexpr std::size_t packet_overhead = 16;
constexpr duration marker_wait = 30s;
constexpr duration refusal_retry = 5s;
constexpr duration farewell_step = 1200ms;

contact_log::limits contact_limits(const settings& configured) {
  return {.keep_alive = configured.keep_alive,
          .session_expiry =
              configured.version5 ? std::optional(configured.hold_requests) : std::nullopt};
}

}  // namespace

bridge::bridge(context& host)
    : host_(host),
      settings_(host.options(), host.station().callsign, host.name()),
      topics_(settings_.prefix),
      peers_(host, topics_, settings_.peers),
      feed_(host.follow([this] { pump(); })),
      contact_(host, host.store(), boot_id(), contact_limits(settings_)),
      delays_(250ms, settings_.reconnect),
      connect_timer_(host),
      retry_timer_(host),
      marker_timer_(host),
      client_(host, settings_, topics_.status(), [this](const std::vector<broker_news>& batch) {
        for (const auto& item : batch) {
          std::visit([this](const auto& each) { handle(each); }, item);
        }
        pump();
      }) {
  host.subscribe_records([this](const record_ptr& event) { hear(event); });
  host.set_health(false, "connecting to " + to_string(settings_.broker));
  client_.connect();
}

// The connection

void bridge::handle(const news::connected& granted) {
  if (phase_ != phase::connecting) {
    return;
  }
  phase_ = phase::subscribing;
  granted_ = granted;
  connected_at_ = host_.now();
  host_.count("connections");
  contact_.connected();
  subscription_refusal_.reset();
  // Whatever the session says: a broker that restarted may have forgotten.
  client_.subscribe(topics_.request_filter());
  subscriptions_open_ = 1;
  for (const auto& filter : peers_.filters()) {
    client_.subscribe(filter);
    ++subscriptions_open_;
  }
  if (!granted.session_present) {
    contact_.caught_up();
    return;
  }
  // We send ourselves a marker. The broker keeps order, so all that it held comes before it.
  marker_ = to_text(json{{"connected", format_time(host_.wall_now())}});
  client_.subscribe(topics_.marker(host_.name()));
  ++subscriptions_open_;
  notices_.push_back({.topic = topics_.marker(host_.name()), .payload = marker_});
  marker_timer_.after(marker_wait, [this] { contact_.caught_up(); });
}

void bridge::handle(const news::subscribed& answer) {
  if (phase_ != phase::subscribing) {
    return;
  }
  subscription_refusal_ = subscription_refusal_ ? subscription_refusal_ : answer.refusal;
  if (--subscriptions_open_ > 0) {
    return;
  }
  // Only now, so that whoever sees "online" can send a request.
  phase_ = phase::online;
  notices_.push_back({.topic = topics_.status(), .payload = "online", .retained = true});
  std::ranges::move(discovery_messages(host_, settings_), std::back_inserter(notices_));
  report_health();
  for (const auto& state : host_.states()) {
    if (is_wanted(*state)) {
      states_[topics_.of(*state)] = state;
    }
  }
}

void bridge::handle(const news::disconnected& loss) {
  if (phase_ == phase::closed || (phase_ == phase::connecting && connect_timer_.armed())) {
    return;
  }
  if (phase_ != phase::connecting) {
    contact_.disconnected(false);
    // Two clients with one id push each other off at once, and must not do so at full speed.
    if (host_.now() - connected_at_ > 5s) {
      delays_.reset();
    }
  }
  phase_ = phase::connecting;
  window_.reset();
  feed_.rewind();
  notices_.clear();
  states_.clear();
  second_copy_.reset();
  marker_timer_.cancel();
  retry_timer_.cancel();
  if (stopped_) {
    close();
    return;
  }
  host_.set_health(false, fmt::format("{}: {}", to_string(settings_.broker), loss.reason));
  connect_timer_.after(delays_.next(), [this] { client_.connect(); });
}

void bridge::report_health() {
  if (const auto* refused = window_.refused()) {
    host_.set_health(false, fmt::format("the broker refuses {} ({}), and later events wait for it; "
                                        "allow the topic there, or leave it out of 'publish'",
                                        refused->topic, publish_refusal_));
  } else if (subscription_refusal_ && !(settings_.accept.empty() && settings_.peers.empty())) {
    host_.set_health(
        false,
        fmt::format("the broker refuses the subscription to {}{} ({})", topics_.request_filter(),
                    settings_.peers.empty() ? "" : " or to a peer", *subscription_refusal_));
  } else {
    host_.set_health(true, "connected to " + to_string(settings_.broker));
  }
}

// The last responses get a moment to go out. A backlog stays in the journal.
void bridge::stop(const task& stopped) {
  stopped_ = stopped;
  if (phase_ != phase::online) {
    close();
    return;
  }
  connect_timer_.after(farewell_step, [this] { leave(); });
  host_.store().when_saved([this](const auto& /*unsaved*/) {
    may_leave_ = true;
    pump();
  });
}

void bridge::leave() {
  phase_ = phase::leaving;
  window_.reset();
  client_.drop_unsent();
  notices_ = {{.topic = topics_.status(), .payload = "offline", .retained = true}};
  connect_timer_.after(farewell_step, [this] { close(); });
  host_.post([this] { pump(); });
}

void bridge::close() {
  if (phase_ != phase::connecting) {
    contact_.disconnected(phase_ == phase::leaving && window_.idle());
  }
  phase_ = phase::closed;
  connect_timer_.cancel();
  marker_timer_.cancel();
  retry_timer_.cancel();
  client_.close(stopped_);
}

// Outward

bool bridge::is_wanted(const record& message) const {
  if (message.is_from_peer()) {
    return false;
  }
  return message.is_response() || message.type == health::info.name ||
         matches_any(settings_.publish, message.source, message.type);
}

void bridge::hear(const record_ptr& event) {
  if (event->kind == event_kind::traffic || !is_wanted(*event)) {
    return;
  }
  if (event->kind == event_kind::state) {
    states_[topics_.of(*event)] = event;
  } else if (phase_ == phase::online && notices_.size() < max_notices) {
    notices_.push_back({.topic = topics_.of(*event), .payload = to_text(*event)});
  } else {
    host_.count("live_events_dropped");
  }
  pump();
}

void bridge::pump() {
  if (phase_ != phase::online && phase_ != phase::leaving) {
    return;
  }
  std::vector<outgoing> batch;
  while (window_.has_room()) {
    auto message = next_message();
    if (!message) {
      break;
    }
    if (fits(*message)) {
      batch.push_back(window_.add(std::move(*message)));
    }
  }
  if (const auto sequence = window_.take_progress()) {
    feed_.acknowledge(*sequence);
  }
  if (!batch.empty()) {
    client_.publish(std::move(batch));
  } else if (window_.idle() && phase_ == phase::leaving) {
    close();
  } else if (window_.idle() && may_leave_) {
    leave();
  }
}

std::optional<outgoing> bridge::next_message() {
  if (!notices_.empty()) {
    auto message = std::move(notices_.front());
    notices_.pop_front();
    return message;
  }
  if (phase_ != phase::online) {
    return std::nullopt;
  }
  if (!states_.empty()) {
    const auto state = states_.extract(states_.begin());
    return outgoing{.topic = state.key(), .payload = to_text(*state.mapped()), .retained = true};
  }
  if (second_copy_) {
    return std::exchange(second_copy_, std::nullopt);
  }
  return window_.refused() == nullptr ? next_from_journal() : std::nullopt;
}

std::optional<outgoing> bridge::next_from_journal() {
  auto entry = feed_.next();
  for (; entry && !is_wanted(*entry); entry = feed_.next()) {
    window_.skip(entry->sequence);
  }
  if (!entry) {
    return std::nullopt;
  }
  outgoing message{
      .topic = topics_.of(*entry), .payload = to_text(*entry), .sequence = entry->sequence};
  if (entry->reply_to.empty()) {
    return message;
  }
  const json route = json::parse(entry->reply_to);
  message.correlation = boost::algorithm::unhex(route.value("correlation", ""));
  const std::string topic = route.value("topic", message.topic);
  if (topic != message.topic) {
    // The asker's topic first, and with no place in the journal: if the broker's access list
    // refuses it, that must not hold up everything else.
    second_copy_ = message;
    message.topic = topic;
    message.sequence = 0;
  }
  return message;
}

// The broker would hang up on a larger packet, at every reconnect.
bool bridge::fits(const outgoing& message) {
  if (message.topic.size() + message.payload.size() + message.correlation.size() +
          packet_overhead <=
      granted_.maximum_packet) {
    return true;
  }
  host_.reject("too_large_for_broker",
               fmt::format("a message on {} is over the broker's limit of {} bytes", message.topic,
                           granted_.maximum_packet));
  if (message.sequence != 0) {
    window_.skip(message.sequence);
  }
  return false;
}

void bridge::handle(const news::published& answer) {
  if (phase_ != phase::online && phase_ != phase::leaving) {
    return;
  }
  if (!answer.refusal) {
    const bool was_blocked = window_.refused() != nullptr;
    const bool is_journalled = window_.acknowledge(answer.token);
    contact_.heard_from_broker(is_journalled);
    // Not health and state: counting those would change the health, and publish it for ever.
    if (is_journalled) {
      host_.count("published");
    }
    if (was_blocked) {
      report_health();
    }
    return;
  }
  const auto topic = window_.refuse(answer.token);
  if (!topic.ends_with("/" + host_.name() + "/health")) {
    host_.reject("refused_by_broker",
                 fmt::format("the broker refuses {}: {}", topic, *answer.refusal));
  }
  if (window_.refused() != nullptr) {
    publish_refusal_ = *answer.refusal;
    report_health();
    retry_timer_.no_later_than(host_.now() + refusal_retry, [this] { retry_refused(); });
  }
}

void bridge::retry_refused() {
  if (window_.refused() != nullptr) {
    client_.publish(window_.retry());
    retry_timer_.after(refusal_retry, [this] { retry_refused(); });
  }
}

// Inward

void bridge::handle(const news::message& in) {
  if (!in.flaw.empty()) {
    host_.reject("malformed_message",
                 fmt::format("ignored a message on {}: {}", cite(in.topic), in.flaw));
    return;
  }
  if (in.topic == topics_.marker(host_.name())) {
    if (in.payload == marker_ && phase_ != phase::closed) {
      marker_timer_.cancel();
      contact_.caught_up();
    }
    return;
  }
  if (peers_.take(in.topic, in.payload, in.retained)) {
    return;
  }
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
                   .age = contact_.age_bound(),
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
  asked.time_left = in.expires_in;
  host_.submit(std::move(asked), {});
}

std::string bridge::reply_route(const news::message& in) {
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
