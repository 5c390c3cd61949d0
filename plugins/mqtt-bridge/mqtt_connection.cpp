#include "mqtt_connection.hpp"

#include <fmt/format.h>
#include <mqtt_protocol.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr int qos = 1;
constexpr std::size_t most_news_a_read = 64;

int seconds(duration time) {
  return static_cast<int>(std::chrono::ceil<std::chrono::seconds>(time).count());
}

struct property_list {
  property_list() = default;
  property_list(const property_list&) = delete;
  property_list& operator=(const property_list&) = delete;
  ~property_list() { mosquitto_property_free_all(&first); }

  mosquitto_property* first = nullptr;
};

template <class Number>
std::optional<Number> number_property(const mosquitto_property* all, int wanted,
                                      const mosquitto_property* (*read)(const mosquitto_property*,
                                                                        int, Number*, bool)) {
  Number value{};
  return read(all, wanted, &value, false) == nullptr ? std::nullopt : std::optional(value);
}

template <class Bytes>
using allocated = std::unique_ptr<Bytes, void (*)(void*)>;

std::string response_topic_of(const mosquitto_property* all) {
  char* text = nullptr;
  mosquitto_property_read_string(all, MQTT_PROP_RESPONSE_TOPIC, &text, false);
  const allocated<char> owned(text, std::free);
  return owned ? text : "";
}

std::string correlation_of(const mosquitto_property* all) {
  void* bytes = nullptr;
  std::uint16_t size = 0;
  mosquitto_property_read_binary(all, MQTT_PROP_CORRELATION_DATA, &bytes, &size, false);
  const allocated<void> owned(bytes, std::free);
  return owned ? std::string(static_cast<const char*>(bytes), size) : "";
}

std::string words_of(int error) {
  return lower(trim(mosquitto_strerror(error), "."));
}

std::optional<std::string> refusal_of(int code) {
  return code < MQTT_RC_UNSPECIFIED ? std::nullopt
                                    : std::optional(lower(mosquitto_reason_string(code)));
}

std::string explain_refusal(int code, bool version5) {
  switch (code) {
    case CONNACK_REFUSED_PROTOCOL_VERSION:
    case MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION:
      return fmt::format("it does not speak this MQTT version; try version: {}",
                         version5 ? "3.1.1" : "5");
    case CONNACK_REFUSED_IDENTIFIER_REJECTED:
    case MQTT_RC_CLIENTID_NOT_VALID:
      return "it refused the client id; set client_id";
    case CONNACK_REFUSED_BAD_USERNAME_PASSWORD:
    case CONNACK_REFUSED_NOT_AUTHORIZED:
    case MQTT_RC_BAD_USERNAME_OR_PASSWORD:
    case MQTT_RC_NOT_AUTHORIZED:
      return "not authorized; check user and password";
    default:
      return fmt::format("it refused the connection with code {}", code);
  }
}

bool is_unreadable_packet(int error) {
  return error == MOSQ_ERR_MALFORMED_UTF8 || error == MOSQ_ERR_MALFORMED_PACKET ||
         error == MOSQ_ERR_DUPLICATE_PROPERTY || error == MOSQ_ERR_PROTOCOL;
}

void set_corked(int socket, bool is_corked) {
  const int value = is_corked ? 1 : 0;
  ::setsockopt(socket, IPPROTO_TCP, TCP_CORK, &value, sizeof value);
}

mqtt_connection& owner(void* data) {
  return *static_cast<mqtt_connection*>(data);
}

}  // namespace

mqtt_connection::mqtt_connection(const settings& configured, plan wanted,
                                 std::vector<broker_news>& news)
    : settings_(configured), plan_(std::move(wanted)), news_(news) {
  [[maybe_unused]] static const int initialized = mosquitto_lib_init();
  const bool is_clean = plan_.forget_session || settings_.hold_requests == duration::zero();
  client_.reset(mosquitto_new(settings_.client_id.c_str(), is_clean, this));
  if (!client_) {
    end("the client id cannot be used; set client_id");
    return;
  }
  listen();
  check(open());
}

mqtt_connection::~mqtt_connection() {
  if (was_accepted_ && !ending_) {
    mosquitto_disconnect(client_.get());
    mosquitto_loop_write(client_.get(), 1);
  }
}

void mqtt_connection::listen() {
  using properties = const mosquitto_property*;
  auto* client = client_.get();
  mosquitto_connect_v5_callback_set(
      client, [](mosquitto*, void* data, int code, int flags, properties all) noexcept {
        owner(data).answered_connect(code, flags, all);
      });
  mosquitto_disconnect_callback_set(client, [](mosquitto*, void* data, int code) noexcept {
    if (const auto why = refusal_of(code)) {
      owner(data).end("the broker hung up: " + *why);
    }
  });
  mosquitto_subscribe_callback_set(
      client, [](mosquitto*, void* data, int, int count, const int* granted) noexcept {
        owner(data).news_.emplace_back(
            news::subscribed{refusal_of(count > 0 ? *granted : MQTT_RC_UNSPECIFIED)});
      });
  mosquitto_publish_v5_callback_set(
      client, [](mosquitto*, void* data, int packet_id, int code, properties) noexcept {
        owner(data).answered_publish(packet_id, code);
      });
  mosquitto_message_v5_callback_set(
      client, [](mosquitto*, void* data, const mosquitto_message* in, properties all) noexcept {
        owner(data).received(*in, all);
      });
  mosquitto_log_callback_set(client, [](mosquitto*, void* data, int, const char* line) noexcept {
    owner(data).logged(line);
  });
}

int mqtt_connection::open() {
  auto* client = client_.get();
  // Only so that packets wait for `write`, and can share a segment.
  mosquitto_threaded_set(client, true);
  mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION,
                       settings_.version5 ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
  mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
  mosquitto_int_option(client, MOSQ_OPT_SEND_MAXIMUM, send_queue::usual_limit);
  // With the default of 20, a flood of requests would overrun the broker's queue for us.
  mosquitto_int_option(client, MOSQ_OPT_RECEIVE_MAXIMUM, UINT16_MAX);
  if (plan_.tls) {
    mosquitto_void_option(client, MOSQ_OPT_SSL_CTX, plan_.tls->get());
    mosquitto_int_option(client, MOSQ_OPT_SSL_CTX_WITH_DEFAULTS, 0);
  }
  const auto expect = [this](std::string_view option, int code) {
    if (code != MOSQ_ERR_SUCCESS) {
      end(fmt::format("'{}' cannot be used in MQTT: {}", option, words_of(code)));
    }
  };
  const std::string_view will = "offline";
  expect("prefix", mosquitto_will_set(client, plan_.will_topic.c_str(),
                                      static_cast<int>(will.size()), will.data(), qos, true));
  if (!settings_.user.empty()) {
    const char* password = settings_.password.empty() ? nullptr : settings_.password.c_str();
    expect("user", mosquitto_username_pw_set(client, settings_.user.c_str(), password));
  }
  if (ending_) {
    return MOSQ_ERR_INVAL;
  }
  if (settings_.version5) {
    // Only the blocking connect takes properties. Without a host it keeps them, and returns.
    property_list expiry;
    mosquitto_property_add_int32(&expiry.first, MQTT_PROP_SESSION_EXPIRY_INTERVAL,
                                 static_cast<std::uint32_t>(seconds(settings_.hold_requests)));
    mosquitto_connect_bind_v5(client, nullptr, 0, 0, nullptr, expiry.first);
  }
  return mosquitto_connect_async(client, plan_.address.c_str(), settings_.broker.address.port,
                                 seconds(settings_.keep_alive));
}

void mqtt_connection::subscribe(const std::string& filter) {
  // "Retain as published" lets us know a retained request even when it comes live.
  const int code = mosquitto_subscribe_v5(client_.get(), nullptr, filter.c_str(), qos,
                                          MQTT_SUB_OPT_RETAIN_AS_PUBLISHED, nullptr);
  if (code != MOSQ_ERR_SUCCESS) {
    news_.emplace_back(news::subscribed{words_of(code)});
  }
}

void mqtt_connection::send(const outgoing& message) {
  property_list properties;
  if (settings_.version5 && !message.correlation.empty()) {
    mosquitto_property_add_binary(&properties.first, MQTT_PROP_CORRELATION_DATA,
                                  message.correlation.data(),
                                  static_cast<std::uint16_t>(message.correlation.size()));
  }
  int packet_id = 0;
  const int code = mosquitto_publish_v5(
      client_.get(), &packet_id, message.topic.c_str(), static_cast<int>(message.payload.size()),
      message.payload.data(), qos, message.retained, properties.first);
  if (code == MOSQ_ERR_SUCCESS) {
    queue_.sent(packet_id, message.token);
  } else {
    news_.emplace_back(news::published{.token = message.token, .refusal = words_of(code)});
  }
}

// One call of libmosquitto's reads the answers that are due, but only one message. It can also
// leave packets in OpenSSL's buffer, for which the socket would not wake us.
void mqtt_connection::read() {
  for (bool has_more = true; has_more && !ending_;) {
    const auto before = news_.size();
    ERR_clear_error();
    check(mosquitto_loop_read(client_.get(), 1));
    const bool was_message =
        news_.size() > before && std::holds_alternative<news::message>(news_.back());
    has_more = (was_message && news_.size() < most_news_a_read) ||
               (secured() != nullptr && SSL_pending(secured()) > 0);
  }
}

void mqtt_connection::write() {
  if (ending_) {
    return;
  }
  int packets = 0;
  for (auto next = queue_.take(); next; next = queue_.take(), ++packets) {
    send(*next);
  }
  if (packets > 1) {
    set_corked(socket(), true);
  }
  ERR_clear_error();
  check(mosquitto_loop_write(client_.get(), 1));
  if (packets > 1 && !ending_) {
    set_corked(socket(), false);
  }
}

// In a handshake libmosquitto always wants to write, as CONNECT is waiting.
bool mqtt_connection::wants_to_write() const {
  const int state = handshake_state();
  return state == SSL_ERROR_NONE ? mosquitto_want_write(client_.get())
                                 : state == SSL_ERROR_WANT_WRITE;
}

void mqtt_connection::keep_alive() {
  if (was_accepted_ && !ending_) {
    check(mosquitto_loop_misc(client_.get()));
  }
}

SSL* mqtt_connection::secured() const {
  return static_cast<SSL*>(mosquitto_ssl_get(client_.get()));
}

int mqtt_connection::handshake_state() const {
  return secured() == nullptr || was_accepted_ || SSL_in_init(secured()) == 0
             ? SSL_ERROR_NONE
             : SSL_get_error(secured(), -1);
}

void mqtt_connection::check(int code) {
  // libmosquitto takes a socket that fails in a handshake for one that is still connecting.
  if (code == MOSQ_ERR_SUCCESS && socket() >= 0 && handshake_state() != SSL_ERROR_SYSCALL) {
    return;
  }
  if (!was_accepted_) {
    end(plan_.tls ? plan_.tls->take_problem() : "");
  } else if (code == MOSQ_ERR_KEEPALIVE) {
    end("it has stopped answering");
  } else if (is_unreadable_packet(code)) {
    is_session_spoilt_ = true;
    end(fmt::format(
        "it sent a packet that cannot be read ({}); requests that it holds are given up",
        words_of(code)));
  } else {
    end("the connection was lost");
  }
}

void mqtt_connection::end(std::string reason) {
  if (!ending_) {
    ending_ = std::move(reason);
  }
}

void mqtt_connection::answered_connect(int code, int flags, const mosquitto_property* properties) {
  if (code != 0) {
    end(explain_refusal(code, settings_.version5));
    return;
  }
  was_accepted_ = true;
  queue_.set_limit(
      number_property(properties, MQTT_PROP_RECEIVE_MAXIMUM, mosquitto_property_read_int16)
          .value_or(send_queue::usual_limit));
  news::connected granted{.session_present = flags % 2 != 0};
  granted.maximum_packet =
      number_property(properties, MQTT_PROP_MAXIMUM_PACKET_SIZE, mosquitto_property_read_int32)
          .value_or(granted.maximum_packet);
  news_.emplace_back(granted);
}

void mqtt_connection::answered_publish(int packet_id, int code) {
  if (const auto token = queue_.answered(packet_id)) {
    news_.emplace_back(news::published{.token = *token, .refusal = refusal_of(code)});
  }
}

void mqtt_connection::received(const mosquitto_message& in, const mosquitto_property* properties) {
  const std::string_view payload(static_cast<const char*>(in.payload),
                                 static_cast<std::size_t>(in.payloadlen));
  news::message copy{.topic = in.topic,
                     .payload = std::string(payload.substr(0, max_payload_bytes + 1)),
                     .retained = in.retain,
                     .redelivered = !std::exchange(is_first_delivery_, false),
                     .response_topic = response_topic_of(properties),
                     .correlation = correlation_of(properties)};
  if (const auto left = number_property(properties, MQTT_PROP_MESSAGE_EXPIRY_INTERVAL,
                                        mosquitto_property_read_int32)) {
    copy.expires_in = std::chrono::seconds(*left);
  }
  news_.emplace_back(std::move(copy));
}

// Only its log shows a message's DUP flag. Should the words change, every message counts as a
// possible repeat, which cannot transmit anything twice.
void mqtt_connection::logged(std::string_view line) {
  constexpr std::string_view before_flag = " received PUBLISH (d";
  if (const auto at = line.find(before_flag); at != std::string_view::npos) {
    is_first_delivery_ = line.substr(at + before_flag.size()).starts_with('0');
  }
}

}  // namespace hambridge::mqtt_bridge
