#pragma once

#include <mosquitto.h>

#include <memory>

#include "broker_news.hpp"
#include "send_queue.hpp"
#include "settings.hpp"
#include "tls_context.hpp"

namespace hambridge::mqtt_bridge {

/// One attempt to connect to one address, and the connection that comes of it, on libmosquitto.
/// No call blocks. The owner watches the socket, and calls `read` and then `write`.
class mqtt_connection {
 public:
  struct plan {
    std::string address{};  ///< Numeric.
    std::string will_topic{};
    bool forget_session = false;
    std::shared_ptr<tls_context> tls{};
  };

  /// What happens is added to `news`, all but the end.
  mqtt_connection(const settings& configured, plan wanted, std::vector<broker_news>& news);
  /// Disconnects without the will.
  ~mqtt_connection();
  mqtt_connection(const mqtt_connection&) = delete;
  mqtt_connection& operator=(const mqtt_connection&) = delete;

  void subscribe(const std::string& filter);
  send_queue& queue() { return queue_; }

  [[nodiscard]] int socket() const { return mosquitto_socket(client_.get()); }
  void read();
  /// Sends what the broker and the socket have room for.
  void write();
  [[nodiscard]] bool wants_to_write() const;
  /// Pings, and notices a silent broker. Call it every second.
  void keep_alive();

  [[nodiscard]] bool was_accepted() const { return was_accepted_; }
  /// Why it has ended, once it has. Empty if no broker was heard from.
  [[nodiscard]] const std::optional<std::string>& ending() const { return ending_; }
  /// It ended on a message that the broker may send again at every connect.
  [[nodiscard]] bool is_session_spoilt() const { return is_session_spoilt_; }

 private:
  void listen();
  int open();
  void send(const outgoing& message);
  [[nodiscard]] SSL* secured() const;
  [[nodiscard]] int handshake_state() const;
  void check(int code);
  void end(std::string reason);

  // libmosquitto's callbacks
  void answered_connect(int code, int flags, const mosquitto_property* properties);
  void answered_publish(int packet_id, int code);
  void received(const mosquitto_message& in, const mosquitto_property* properties);
  void logged(std::string_view line);

  const settings& settings_;
  plan plan_;
  std::vector<broker_news>& news_;
  send_queue queue_;
  std::optional<std::string> ending_;
  bool was_accepted_ = false;
  bool is_session_spoilt_ = false;
  bool is_first_delivery_ = false;
  std::unique_ptr<mosquitto, void (*)(mosquitto*)> client_{nullptr, mosquitto_destroy};
};

}  // namespace hambridge::mqtt_bridge
