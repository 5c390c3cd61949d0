#include "paho_session.hpp"

#include <bit>

#include "hambridge/unicode.hpp"
#include "packet_limit.hpp"
#include "reason_codes.hpp"

namespace hambridge::mqtt_bridge {
namespace {

int seconds(duration time) {
  return static_cast<int>(std::chrono::ceil<std::chrono::seconds>(time).count());
}

template <class T>
std::optional<T> property(const mqtt::properties& all, mqtt::property::code wanted) {
  return all.contains(wanted) ? std::optional(mqtt::get<T>(all, wanted)) : std::nullopt;
}

// Paho's start and stop of its shared threads are not safe against each other.
std::mutex& lifetime_mutex() {
  static std::mutex mutex;
  return mutex;
}

// Paho never speaks TLS here, and would set up all of OpenSSL nonetheless. It is told only once,
// as the call also makes its locks anew, under any thread that holds one.
void keep_paho_from_openssl() {
  static std::once_flag told;
  std::call_once(told, [] {
    MQTTAsync_init_options library = MQTTAsync_init_options_initializer;
    library.do_openssl_init = 0;
    MQTTAsync_global_init(&library);
  });
}

bool is_mqtt_text(std::string_view text) {
  while (!text.empty()) {
    if (is_control(take_character(text).value_or(0))) {
      return false;
    }
  }
  return true;
}

// Paho passes on what MQTT forbids.
std::string flaw_of(const news::message& in, const mqtt::properties& all) {
  if (!is_mqtt_text(in.topic) || !is_mqtt_text(in.response_topic)) {
    return "malformed utf-8";
  }
  for (const auto once : {mqtt::property::RESPONSE_TOPIC, mqtt::property::CORRELATION_DATA,
                          mqtt::property::MESSAGE_EXPIRY_INTERVAL}) {
    if (all.count(once) > 1) {
      return "duplicate property";
    }
  }
  return in.topic.empty() ? "protocol error: no topic" : "";
}

}  // namespace

template <class Call>
void paho_session::shielded(Call call) noexcept {
  try {
    call();
  } catch (const mqtt::exception& error) {
    // Paho is about to report that itself, after the broker's last words.
    if (error.get_return_code() != MQTTASYNC_DISCONNECTED) {
      end({.problem = error.what()});
    }
  } catch (const std::exception& error) {
    end({.problem = error.what()});
  }
}

paho_session::paho_session(const settings& configured, plan wanted, listener told)
    : settings_(configured), plan_(std::move(wanted)), told_(std::move(told)) {
  const std::scoped_lock lock(lifetime_mutex());
  keep_paho_from_openssl();
  shielded([this] {
    client_ = std::make_unique<mqtt::async_client>("tcp://" + plan_.host, settings_.client_id,
                                                   mqtt::create_options(version()));
    // Otherwise Paho formats a trace line for every packet, for nobody to read.
    MQTTAsync_setTraceLevel(MQTTASYNC_TRACE_ERROR);
    client_->set_message_callback([this](const auto& in) { shielded([&] { received(*in); }); });
    client_->set_connection_lost_handler([this](const auto& /*cause*/) { end({}); });
    client_->set_disconnected_handler(
        [this](const auto& /*properties*/, mqtt::ReasonCode code) { end({.code = code}); });
  });
}

paho_session::~paho_session() {
  has_ended_ = true;
  shielded([this] {
    if (client_ && client_->is_connected()) {
      client_->disconnect(0)->wait_for(std::chrono::milliseconds(1500));
    }
  });
  const std::scoped_lock lock(lifetime_mutex());
  client_.reset();
}

int paho_session::version() const {
  return plan_.offer.version5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1;
}

void paho_session::connect() {
  if (has_ended_) {
    return;
  }
  shielded([this] {
    // Built where it is used, and never moved: a copy points at the original's properties.
    mqtt::connect_options options;
    options.set_mqtt_version(version());
    options.set_http_proxy(plan_.proxy);
    options.set_keep_alive_interval(seconds(settings_.keep_alive));
    options.set_will_message(
        mqtt::message(plan_.will_topic, "offline", plan_.offer.qos, plan_.offer.retain));
    const bool is_clean = plan_.forget_session || settings_.hold_requests == duration::zero();
    options.set_clean_session(is_clean && !plan_.offer.version5);
    if (plan_.offer.version5) {
      options.set_clean_start(is_clean);
      options.set_properties(
          {{mqtt::property::SESSION_EXPIRY_INTERVAL, seconds(settings_.hold_requests)},
           {mqtt::property::MAXIMUM_PACKET_SIZE, static_cast<int>(max_packet_bytes)}});
    }
    if (!settings_.user.empty()) {
      options.set_user_name(settings_.user);
      options.set_password(settings_.password);
    }
    client_->connect(options, nullptr, *this);
  });
}

// One filter a call: with several and options, Paho crashes. "Retain as published" lets us know a
// retained request even when it comes live.
void paho_session::subscribe(const std::string& filter) {
  shielded([&] {
    const bool as_published = true;
    client_->subscribe(filter, 1, nullptr, *this, mqtt::subscribe_options(false, as_published));
  });
}

void paho_session::publish(std::vector<outgoing> batch) {
  queue_.add(std::move(batch));
  shielded([this] { drain(); });
}

void paho_session::drain() {
  void* last = nullptr;
  queue_.drain([&](outgoing& next) {
    auto packet = mqtt::make_message(std::move(next.topic), std::move(next.payload), qos_.load(),
                                     next.retained);
    if (plan_.offer.version5 && !next.correlation.empty()) {
      packet->set_properties({{mqtt::property::CORRELATION_DATA, next.correlation}});
    }
    last = std::bit_cast<void*>(static_cast<send_queue::tag>(next.token));
    qos_ == 0 ? client_->publish(packet) : client_->publish(packet, last, *this);
  });
  // QoS 0 has no acknowledgement, but a broker that answers this has read all that came before.
  if (qos_ == 0 && last != nullptr) {
    client_->unsubscribe(unused_filter(), last, *this);
  }
}

// To unsubscribe from it changes nothing.
std::string paho_session::unused_filter() const {
  return settings_.prefix + "/nudge";
}

void paho_session::nudge() {
  shielded([this] { client_->unsubscribe(unused_filter()); });
}

void paho_session::end(session_end why) {
  if (!has_ended_.exchange(true)) {
    told_.on_end(std::move(why));
  }
}

// From here on Paho's threads are calling.

void paho_session::on_success(const mqtt::token& done) {
  shielded([&] {
    if (done.get_type() == mqtt::token::CONNECT) {
      connected(done.get_connect_response());
    } else if (done.get_type() == mqtt::token::SUBSCRIBE) {
      told_.on_news(news::subscribed{}, false);
    } else if (done.get_type() == mqtt::token::UNSUBSCRIBE) {
      confirmed(done);
    } else {
      answered(done, 0);
    }
  });
}

void paho_session::on_failure(const mqtt::token& failed) {
  shielded([&] {
    // Paho's own codes are negative. They mean that the connection has gone.
    const int code = failed.get_return_code() != 0 ? failed.get_return_code()
                                                   : static_cast<int>(failed.get_reason_code());
    if (failed.get_type() == mqtt::token::CONNECT) {
      end({.code = code > 0 ? std::optional(code) : std::nullopt});
    } else if (code > 0 && failed.get_type() == mqtt::token::SUBSCRIBE) {
      told_.on_news(news::subscribed{words_of(code)}, false);
    } else if (code > 0) {
      answered(failed, code);
    }
  });
}

void paho_session::connected(const mqtt::connect_response& reply) {
  news::connected granted{.session_present = reply.is_session_present(),
                          .keep_alive = settings_.keep_alive,
                          .agreed = plan_.offer};
  const auto& all = reply.get_properties();
  granted.most_under_way =
      queue_.set_limit(property<std::uint16_t>(all, mqtt::property::RECEIVE_MAXIMUM)
                           .value_or(send_queue::usual_limit));
  granted.maximum_packet = property<std::uint32_t>(all, mqtt::property::MAXIMUM_PACKET_SIZE)
                               .value_or(granted.maximum_packet);
  if (const auto theirs = property<std::uint16_t>(all, mqtt::property::SERVER_KEEP_ALIVE);
      theirs && *theirs > 0) {
    granted.keep_alive = std::min<duration>(granted.keep_alive, std::chrono::seconds(*theirs));
  }
  if (property<std::uint8_t>(all, mqtt::property::MAXIMUM_QOS) == 0) {
    granted.agreed.qos = 0;
  }
  granted.can_retain = plan_.offer.version5
                           ? property<std::uint8_t>(all, mqtt::property::RETAIN_AVAILABLE) != 0
                           : plan_.offer.retain;
  granted.agreed.retain = granted.agreed.retain && granted.can_retain;
  if (plan_.offer.version5) {
    const auto theirs = property<std::uint32_t>(all, mqtt::property::SESSION_EXPIRY_INTERVAL);
    granted.session_expiry = theirs ? std::chrono::seconds(*theirs) : settings_.hold_requests;
  }
  qos_ = granted.agreed.qos;
  told_.on_news(granted, false);
}

void paho_session::answered(const mqtt::token& publish, int code) {
  const auto token = queue_.answered(std::bit_cast<send_queue::tag>(publish.get_user_context()));
  if (token && !has_ended_) {
    told_.on_news(news::published{.token = *token, .code = code},
                  code == 0 && queue_.may_answers_gather());
    drain();
  }
}

void paho_session::confirmed(const mqtt::token& batch) {
  for (const auto token :
       queue_.answered_up_to(std::bit_cast<send_queue::tag>(batch.get_user_context()))) {
    told_.on_news(news::published{.token = token}, false);
  }
  drain();
}

void paho_session::received(const mqtt::message& in) {
  const auto& all = in.get_properties();
  news::message copy{
      .topic = in.get_topic(),
      .payload = in.get_payload().substr(0, max_event_bytes + 1),
      .retained = in.is_retained(),
      .redelivered = in.is_duplicate(),
      .is_version5 = plan_.offer.version5,
      .response_topic = property<std::string>(all, mqtt::property::RESPONSE_TOPIC).value_or(""),
      .correlation = property<std::string>(all, mqtt::property::CORRELATION_DATA).value_or("")};
  if (const auto left = property<std::uint32_t>(all, mqtt::property::MESSAGE_EXPIRY_INTERVAL)) {
    copy.expires_in = std::chrono::seconds(*left);
  }
  copy.flaw = flaw_of(copy, all);
  told_.on_news(std::move(copy), false);
}

}  // namespace hambridge::mqtt_bridge
