#include "publisher.hpp"

#include <boost/algorithm/hex.hpp>

#include "discovery.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr std::size_t max_notices = 256;
constexpr std::size_t packet_overhead = 16;
constexpr auto refusal_retry = std::chrono::seconds(5);

}  // namespace

publisher::publisher(context& host, const settings& configured, const topics& names, task on_ready)
    : host_(host),
      settings_(configured),
      topics_(names),
      on_ready_(std::move(on_ready)),
      feed_(host.follow(on_ready_)),
      retry_timer_(host) {
  host.subscribe_records([this](const record_ptr& event) { hear(event); });
}

void publisher::start(const news::connected& granted) {
  mode_ = mode::online;
  granted_ = granted;
  notices_.push_back({.topic = topics_.status(), .payload = "online", .retained = true});
  std::ranges::move(discovery_messages(host_, settings_), std::back_inserter(notices_));
  for (const auto& state : host_.states()) {
    if (is_wanted(*state)) {
      states_[topics_.of(*state)] = state;
    }
  }
}

void publisher::say_farewell() {
  reset();
  mode_ = mode::leaving;
  notices_.push_back({.topic = topics_.status(), .payload = "offline", .retained = true});
}

void publisher::reset() {
  mode_ = mode::offline;
  window_.reset();
  feed_.rewind();
  notices_.clear();
  states_.clear();
  second_copy_.reset();
  retry_timer_.cancel();
}

std::optional<std::string> publisher::obstacle() const {
  if (const auto* refused = window_.refused()) {
    return fmt::format(
        "the broker refuses {} ({}), and later events wait for it; allow the topic there, or leave "
        "it out of 'publish'",
        refused->topic, refusal_);
  }
  return std::nullopt;
}

bool publisher::is_wanted(const record& message) const {
  if (message.is_from_peer()) {
    return false;
  }
  return message.is_response() || message.type == health::info.name ||
         matches_any(settings_.publish, message.source, message.type);
}

void publisher::hear(const record_ptr& event) {
  if (event->kind == event_kind::traffic || !is_wanted(*event)) {
    return;
  }
  if (event->kind == event_kind::state) {
    states_[topics_.of(*event)] = event;
  } else if (mode_ == mode::online && notices_.size() < max_notices) {
    notices_.push_back({.topic = topics_.of(*event), .payload = to_text(*event)});
  } else {
    host_.count("live_events_dropped");
  }
  on_ready_();
}

std::vector<outgoing> publisher::take_batch() {
  if (mode_ == mode::offline) {
    return {};
  }
  auto batch = std::exchange(is_retry_due_, false) ? window_.retry() : std::vector<outgoing>();
  while (window_.has_room()) {
    auto message = next_message();
    if (!message) {
      break;
    }
    message->retained = message->retained && granted_.agreed.retain;
    if (fits(*message)) {
      batch.push_back(window_.add(std::move(*message)));
    }
  }
  if (const auto sequence = window_.take_progress()) {
    feed_.acknowledge(*sequence);
  }
  return batch;
}

std::optional<outgoing> publisher::next_message() {
  if (!notices_.empty()) {
    auto message = std::move(notices_.front());
    notices_.pop_front();
    return message;
  }
  if (mode_ != mode::online) {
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

std::optional<outgoing> publisher::next_from_journal() {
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
bool publisher::fits(const outgoing& message) {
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

bool publisher::handle(const news::published& answer) {
  if (!answer.refusal) {
    const bool is_journalled = window_.acknowledge(answer.token);
    // Not health and state: counting those would change the health, and publish it for ever.
    if (is_journalled) {
      host_.count("published");
    }
    return is_journalled;
  }
  const auto topic = window_.refuse(answer.token);
  if (!topic.empty() && !topic.ends_with("/" + host_.name() + "/health")) {
    host_.reject("refused_by_broker",
                 fmt::format("the broker refuses {}: {}", topic, *answer.refusal));
  }
  if (window_.refused() != nullptr) {
    refusal_ = *answer.refusal;
    retry_soon();
  }
  return false;
}

void publisher::retry_soon() {
  retry_timer_.no_later_than(host_.now() + refusal_retry, [this] {
    if (window_.refused() != nullptr) {
      is_retry_due_ = true;
      retry_soon();
      on_ready_();
    }
  });
}

}  // namespace hambridge::mqtt_bridge
