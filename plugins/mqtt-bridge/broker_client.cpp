#include "broker_client.hpp"

#include <mqtt/async_client.h>

#include <bit>

#include "hambridge/text.hpp"
#include "no_delay.hpp"
#include "send_queue.hpp"
#include "tls_failure.hpp"

namespace hambridge::mqtt_bridge {
namespace {

using namespace std::chrono_literals;

constexpr int qos = 1;

int seconds(duration time) {
  return static_cast<int>(std::chrono::ceil<std::chrono::seconds>(time).count());
}

template <class T>
std::optional<T> property(const mqtt::properties& all, mqtt::property::code wanted) {
  return all.contains(wanted) ? std::optional(mqtt::get<T>(all, wanted)) : std::nullopt;
}

// Paho gives a failure's text only by throwing it.
std::string failure_text(const mqtt::token& failed) {
  try {
    const_cast<mqtt::token&>(failed).try_wait();
  } catch (const mqtt::exception& error) {
    return error.get_message();
  }
  return "";
}

std::string explain_refusal(int code, bool version5) {
  switch (code) {
    case 1:
    case MQTTREASONCODE_UNSUPPORTED_PROTOCOL_VERSION:
      return fmt::format("it does not speak this MQTT version; try version: {}",
                         version5 ? "3.1.1" : "5");
    case 2:
    case MQTTREASONCODE_CLIENT_IDENTIFIER_NOT_VALID:
      return "it refused the client id; set client_id";
    case 4:
    case 5:
    case MQTTREASONCODE_BAD_USER_NAME_OR_PASSWORD:
    case MQTTREASONCODE_NOT_AUTHORIZED:
      return "not authorized; check user and password";
    default:
      return fmt::format("it refused the connection with code {}", code);
  }
}

// Paho's start and stop of its shared threads are not safe against each other.
std::mutex& lifetime_mutex() {
  static std::mutex mutex;
  return mutex;
}

}  // namespace

// One Paho client. It serves for any number of failed attempts, but for one connection only.
// Across a reconnect Paho fails what was in flight yet keeps what it had not sent, which would then
// overtake the failed messages when we send them again.
class broker_client::session final : mqtt::iaction_listener {
 public:
  explicit session(broker_client& owner) : owner_(owner), settings_(owner.settings_) {
    const std::scoped_lock lock(lifetime_mutex());
    client_ = std::make_unique<mqtt::async_client>(
        (settings_.broker.tls ? "ssl://" : "tcp://") + to_string(settings_.broker.address),
        settings_.client_id, mqtt::create_options(version()));
    // Otherwise Paho formats a trace line for every packet, for nobody to read.
    MQTTAsync_setTraceLevel(MQTTASYNC_TRACE_FATAL);
    client_->set_message_callback([this](const auto& in) { shielded([&] { received(*in); }); });
    client_->set_connection_lost_handler([this](const auto&) { lost("the connection was lost"); });
    client_->set_disconnected_handler([this](const auto&, mqtt::ReasonCode code) {
      lost("the broker hung up: " + mqtt::exception::reason_code_str(code));
    });
  }

  ~session() override {
    closing_ = true;
    shielded([this] {
      if (client_->is_connected()) {
        client_->disconnect(0)->wait_for(1500ms);
      }
    });
    const std::scoped_lock lock(lifetime_mutex());
    client_.reset();
  }

  [[nodiscard]] bool is_spent() const { return has_connected_; }

  void connect() {
    // Built where it is used, and never moved: a copy points at the original's properties.
    mqtt::connect_options options;
    options.set_mqtt_version(version());
    options.set_keep_alive_interval(seconds(settings_.keep_alive));
    options.set_connect_timeout(10);
    options.set_will_message(mqtt::message(owner_.will_topic_, "offline", qos, true));
    const bool holds = settings_.hold_requests > 0s;
    options.set_clean_session(!settings_.version5 && !holds);
    if (settings_.version5) {
      options.set_clean_start(!holds);
      options.set_properties(
          {{mqtt::property::SESSION_EXPIRY_INTERVAL, seconds(settings_.hold_requests)}});
    }
    if (!settings_.user.empty()) {
      options.set_user_name(settings_.user);
      options.set_password(settings_.password);
    }
    if (settings_.broker.tls) {
      if (const auto problem = tls_file_problem(settings_)) {
        tell(news::disconnected{*problem});
        return;
      }
      watch_tls_handshakes();
      options.set_ssl(tls_options());
    }
    client_->connect(options, nullptr, *this);
  }

  void subscribe(const std::string& filter) {
    // One filter a call: with several and options, Paho crashes. "Retain as published" lets us
    // know a retained request even when it comes live.
    client_->subscribe(filter, qos, nullptr, *this, mqtt::subscribe_options(false, 1));
  }

  void publish(std::vector<outgoing> batch) {
    queue_.add(std::move(batch));
    drain();
  }

  void drop_unsent() { queue_.drop_unsent(); }

  // Any command will do, and this one changes nothing.
  void nudge() { client_->unsubscribe(settings_.prefix + "/nudge"); }

  /// Runs a call of Paho's. If it throws, the connection is of no more use.
  template <class Call>
  void shielded(Call call) noexcept {
    try {
      call();
    } catch (const mqtt::exception& error) {
      lost(error.get_return_code() == MQTTASYNC_DISCONNECTED ? "the connection was lost"
                                                             : error.what());
    } catch (const std::exception& error) {
      lost(error.what());
    }
  }

 private:
  [[nodiscard]] int version() const {
    return settings_.version5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1;
  }

  void drain() {
    queue_.drain([this](const outgoing& next) { send(next); });
    no_delay_.set(!queue_.is_backed_up());
  }

  void send(const outgoing& message) {
    auto packet = mqtt::make_message(message.topic, message.payload, qos, message.retained);
    if (settings_.version5 && !message.correlation.empty()) {
      packet->set_properties({{mqtt::property::CORRELATION_DATA, message.correlation}});
    }
    last_token_ = std::max<std::uint64_t>(last_token_, message.token);
    client_->publish(packet, std::bit_cast<void*>(static_cast<std::uintptr_t>(message.token)),
                     *this);
  }

  [[nodiscard]] mqtt::ssl_options tls_options() const {
    mqtt::ssl_options tls;
    tls.set_enable_server_cert_auth(true);
    tls.set_verify(true);  // By default Paho takes a trusted certificate for any host at all.
    tls.set_trust_store(settings_.ca_file);
    tls.set_key_store(settings_.cert_file);
    tls.set_private_key(settings_.key_file);
    tls.set_private_key_password(settings_.key_password);
    return tls;
  }

  // From here on Paho's receiving thread is calling, which all clients share: nothing may wait.

  void on_success(const mqtt::token& done) override {
    shielded([&] {
      if (done.get_type() == mqtt::token::CONNECT) {
        connected(done.get_connect_response());
      } else if (done.get_type() == mqtt::token::SUBSCRIBE) {
        tell(news::subscribed{});
      } else {
        answered(done, std::nullopt);
      }
    });
  }

  void on_failure(const mqtt::token& failed) override {
    shielded([&] {
      const int reason = std::max<int>(failed.get_reason_code(), failed.get_return_code());
      const auto refusal = lower(mqtt::exception::reason_code_str(reason));
      if (failed.get_type() == mqtt::token::CONNECT) {
        tell(news::disconnected{explain_connect_failure(failed)});
      } else if (reason < MQTTREASONCODE_UNSPECIFIED_ERROR || reason > 0xA2) {
        lost("the connection was lost");
      } else if (failed.get_type() == mqtt::token::SUBSCRIBE) {
        tell(news::subscribed{refusal});
      } else {
        answered(failed, refusal);
      }
    });
  }

  void answered(const mqtt::token& publish, std::optional<std::string> refusal) {
    const bool urgent = queue_.answered() || refusal || owner_.is_eager_;
    if (!closing_) {
      owner_.report(news::published{.token = token_of(publish), .refusal = std::move(refusal)},
                    urgent);
      drain();
    }
  }

  // A pointer may hold only the low half of a token; the rest is that of a recent one.
  [[nodiscard]] std::uint64_t token_of(const mqtt::token& of) const {
    const std::uint64_t recent = last_token_;
    return recent - (static_cast<std::uintptr_t>(recent) -
                     std::bit_cast<std::uintptr_t>(of.get_user_context()));
  }

  std::string explain_connect_failure(const mqtt::token& failed) {
    const auto text = failure_text(failed);
    const auto tls_error = take_handshake_failure();
    if (failed.get_return_code() > 0 && text.find("CONNACK") != std::string::npos) {
      return explain_refusal(failed.get_return_code(), settings_.version5);
    }
    if (settings_.broker.tls && !tls_error.empty()) {
      return "TLS failed: " + tls_error + "; check ca_file, cert_file and key_file";
    }
    if (settings_.broker.tls) {
      return fmt::format(
          "it cannot be reached, or TLS failed; check that its certificate is issued for the host "
          "name '{}', and whether it wants one from us (cert_file)",
          settings_.broker.address.host);
    }
    // Paho's own words vary from one attempt to the next, and would be logged every time.
    return "it cannot be reached; check the host and port, and whether it needs mqtts://";
  }

  void connected(const mqtt::connect_response& reply) {
    has_connected_ = true;
    no_delay_.connected(settings_.broker.address.port);
    news::connected granted{.session_present = reply.is_session_present()};
    const auto& all = reply.get_properties();
    queue_.set_limit(property<std::uint16_t>(all, mqtt::property::RECEIVE_MAXIMUM)
                         .value_or(send_queue::usual_limit));
    granted.maximum_packet = property<std::uint32_t>(all, mqtt::property::MAXIMUM_PACKET_SIZE)
                                 .value_or(granted.maximum_packet);
    tell(granted);
  }

  void received(const mqtt::message& in) {
    const auto& all = in.get_properties();
    news::message copy{
        .topic = in.get_topic(),
        .payload = in.get_payload().substr(0, max_payload_bytes + 1),
        .retained = in.is_retained(),
        .redelivered = in.is_duplicate(),
        .response_topic = property<std::string>(all, mqtt::property::RESPONSE_TOPIC).value_or(""),
        .correlation = property<std::string>(all, mqtt::property::CORRELATION_DATA).value_or("")};
    if (const auto left = property<std::uint32_t>(all, mqtt::property::MESSAGE_EXPIRY_INTERVAL)) {
      copy.expires_in = std::chrono::seconds(*left);
    }
    // Even when closing: Paho acknowledges it, so nobody else will see it.
    owner_.report(std::move(copy));
  }

  void lost(std::string_view why) noexcept {
    tell(news::disconnected{std::string(why)});
    closing_ = has_connected_.load();
  }

  void tell(broker_news&& item) {
    if (!closing_) {
      owner_.report(std::move(item));
    }
  }

  broker_client& owner_;
  const settings& settings_;
  std::atomic<bool> has_connected_ = false;
  std::atomic<bool> closing_ = false;
  std::atomic<std::uint64_t> last_token_ = 0;
  send_queue queue_;
  no_delay_switch no_delay_;
  std::unique_ptr<mqtt::async_client> client_;
};

broker_client::broker_client(scheduler& loop, settings configured, std::string will_topic,
                             std::function<void(std::vector<broker_news>&)> on_news)
    : loop_(loop),
      settings_(std::move(configured)),
      will_topic_(std::move(will_topic)),
      on_news_(std::move(on_news)) {}

broker_client::~broker_client() {
  worker_.run([this] { session_.reset(); });
}

void broker_client::connect() {
  worker_.run([this] {
    try {
      if (!session_ || session_->is_spent()) {
        // The new one first: Paho stops its threads with the last client, which takes a while.
        session_ = std::make_unique<session>(*this);
      }
      session_->connect();
    } catch (const std::exception& error) {
      report(news::disconnected{error.what()});
    }
  });
}

void broker_client::subscribe(std::string filter) {
  worker_.run([this, filter = std::move(filter)] {
    session_->shielded([&] { session_->subscribe(filter); });
  });
}

void broker_client::publish(std::vector<outgoing> batch) {
  worker_.run([this, batch = std::move(batch)]() mutable {
    session_->shielded([&] { session_->publish(std::move(batch)); });
  });
}

void broker_client::drop_unsent() {
  worker_.run([this] { session_->drop_unsent(); });
}

void broker_client::nudge() {
  worker_.run([this] { session_->shielded([this] { session_->nudge(); }); });
}

void broker_client::close(task closed) {
  worker_.run([this, closed = std::move(closed)] {
    session_.reset();
    loop_.post([this, closed] {
      deliver();
      closed();
    });
  });
}

void broker_client::report(broker_news&& item, bool urgent) {
  const std::scoped_lock lock(mutex_);
  if (const auto* in = std::get_if<news::message>(&item)) {
    if (waiting_bytes_ > max_waiting_bytes) {
      ++dropped_;
      return;
    }
    waiting_bytes_ += sizeof item + in->topic.size() + in->payload.size() +
                      in->response_topic.size() + in->correlation.size();
  }
  waiting_.push_back(std::move(item));
  if (urgent && !std::exchange(delivery_posted_, true)) {
    loop_.post([this] { deliver(); });
  }
}

void broker_client::deliver() {
  std::vector<broker_news> batch;
  {
    const std::scoped_lock lock(mutex_);
    batch.swap(waiting_);
    waiting_bytes_ = 0;
    delivery_posted_ = false;
    if (dropped_ > 0) {
      batch.emplace_back(news::overflow{std::exchange(dropped_, 0)});
    }
  }
  on_news_(batch);
}

}  // namespace hambridge::mqtt_bridge
