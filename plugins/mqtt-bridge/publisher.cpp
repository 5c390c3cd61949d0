#include "publisher.hpp"

#include <boost/algorithm/hex.hpp>

#include "discovery.hpp"
#include "hambridge/text.hpp"
#include "reason_codes.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr std::size_t max_notices = 256;
constexpr std::size_t packet_overhead = 16;
constexpr std::string_view too_large = "too_large_for_broker";
constexpr auto refusal_retry = std::chrono::seconds(5);

}  // namespace

publisher::publisher(context& host, const settings& configured, const topics& names, task on_ready)
    : host_(host),
      settings_(configured),
      topics_(names),
      on_ready_(std::move(on_ready)),
      feed_(host.follow(on_ready_)),
      retry_timer_(host),
      padding_timer_(host) {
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

hang_up_finder::finding publisher::lost(bool broker_hung_up) {
  auto found = hang_up_finder::finding::nothing;
  if (broker_hung_up) {
    found = finder_.hung_up(window_.unanswered());
  } else {
    finder_.forget();
  }
  reset();
  return found;
}

void publisher::reset() {
  mode_ = mode::offline;
  window_.reset();
  feed_.rewind();
  notices_.clear();
  states_.clear();
  second_copy_.reset();
  suspect_.reset();
  is_padding_due_ = false;
  padding_timer_.cancel();
  retry_timer_.cancel();
}

std::optional<std::string> publisher::obstacle() const {
  if (const auto* refused = window_.refused()) {
    return fmt::format(
        "the broker refuses {} ({}), and later events wait for it; allow the topic there, or leave "
        "it out of 'publish'",
        refused->topic, refusal_);
  }
  if (const auto topic = finder_.refused_topic()) {
    return fmt::format(
        "the broker hangs up whenever {} is published, and later events wait for it; allow the "
        "topic there, or leave it out of 'publish', or try retain: false",
        *topic);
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
  while (finder_.wants_one_at_a_time() ? window_.idle() : window_.has_room()) {
    auto message = next_to_send();
    if (!message) {
      break;
    }
    batch.push_back(window_.add(std::move(*message)));
  }
  if (const auto sequence = window_.take_progress()) {
    feed_.acknowledge(*sequence);
  }
  return batch;
}

std::optional<outgoing> publisher::next_to_send() {
  auto message = suspect_ ? std::exchange(suspect_, std::nullopt) : next_message();
  while (message && !fits(*message)) {
    message = next_message();
  }
  if (!message) {
    return std::nullopt;
  }
  message->retained = message->retained && granted_.agreed.retain;
  const auto pause = finder_.pause_before_padding(*message);
  if (!pause) {
    return message;
  }
  suspect_ = std::move(message);
  if (!window_.idle()) {
    return std::nullopt;
  }
  if (std::exchange(is_padding_due_, false)) {
    return padding_like(*suspect_, topics_.marker(host_.name()));
  }
  padding_timer_.no_later_than(host_.now() + *pause, [this] {
    is_padding_due_ = true;
    on_ready_();
  });
  return std::nullopt;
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
  finder_.reached_journal();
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
  outgoing message{.topic = topics_.of(*entry),
                   .payload = to_text(*entry),
                   .id = entry->id,
                   .sequence = entry->sequence};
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
  if (message.size() + packet_overhead > granted_.maximum_packet) {
    set_aside(message, too_large, fmt::format("its limit is {} bytes", granted_.maximum_packet));
  } else if (finder_.is_too_large(message)) {
    set_aside(message, too_large, "it hangs up on a message of that size");
  } else {
    return true;
  }
  if (message.sequence != 0) {
    window_.skip(message.sequence);
  }
  return false;
}

void publisher::set_aside(const outgoing& message, std::string_view counter, std::string_view why) {
  finder_.passed(message, false);
  complain(message, counter,
           fmt::format("set aside {} on {}, of {} bytes, which the broker cannot take: {}",
                       message.id.empty() ? "a message" : cite(message.id), message.topic,
                       message.payload.size(), why));
}

// Not of our own health: counting that would change it, and so publish it again, for ever.
void publisher::complain(const outgoing& message, std::string_view counter,
                         std::string_view detail) {
  if (!message.is_padding && !message.topic.ends_with("/" + host_.name() + "/health")) {
    host_.reject(counter, detail);
  }
}

bool publisher::handle(const news::published& answer) {
  const auto* message = window_.find(answer.token);
  if (message == nullptr) {
    return false;
  }
  if (answer.code == 0) {
    finder_.passed(*message, true);
    const bool is_journalled = window_.acknowledge(answer.token);
    if (is_journalled) {
      host_.count("published");
    }
    return is_journalled;
  }
  const auto why = words_of(answer.code);
  if (is_refused_for_good(answer.code)) {
    set_aside(*message,
              answer.code == MQTTREASONCODE_PACKET_TOO_LARGE ? too_large : "invalid_for_broker",
              why);
    window_.acknowledge(answer.token);
    return false;
  }
  finder_.passed(*message, false);
  complain(*message, "refused_by_broker",
           fmt::format("the broker refuses {}: {}", message->topic, why));
  window_.refuse(answer.token);
  if (window_.refused() != nullptr) {
    refusal_ = why;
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
