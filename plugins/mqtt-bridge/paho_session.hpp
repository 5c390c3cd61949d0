#pragma once

#include <mqtt/async_client.h>

#include <atomic>

#include "broker_news.hpp"
#include "send_queue.hpp"
#include "settings.hpp"

namespace hambridge::mqtt_bridge {

/// The end of a session, as far as Paho knows it.
struct session_end {
  std::optional<int> code{};  ///< The broker's, from a refusal or a farewell.
  std::string problem{};      ///< Paho's own objection.
};

/// One Paho client, for one connection: across a reconnect Paho keeps what it had not sent, which
/// would overtake the messages that we send again. Any call can wait for Paho's lock, so none may
/// come from the event loop.
class paho_session final : mqtt::iaction_listener {
 public:
  struct plan {
    std::string proxy{};
    std::string host{};
    std::string will_topic{};
    terms offer{};
    bool forget_session = false;
  };

  /// These are called on Paho's threads, which all clients share: they must not wait.
  struct listener {
    /// News that `may_wait` can be left for later news to take along.
    std::function<void(broker_news&&, bool may_wait)> on_news;
    std::function<void(session_end)> on_end;
  };

  paho_session(const settings& configured, plan wanted, listener told);
  /// Disconnects without the will.
  ~paho_session() override;
  paho_session(const paho_session&) = delete;
  paho_session& operator=(const paho_session&) = delete;

  void connect();
  void subscribe(const std::string& filter);
  void publish(std::vector<outgoing> batch);
  void drop_unsent() { queue_.drop_unsent(); }
  /// Has the broker answer something, which also wakes Paho's sending thread.
  void nudge();

 private:
  /// Runs a call of Paho's. If it throws, the connection is of no more use.
  template <class Call>
  void shielded(Call call) noexcept;
  [[nodiscard]] int version() const;
  [[nodiscard]] std::string unused_filter() const;
  void drain();
  void end(session_end why);

  void on_success(const mqtt::token& done) override;
  void on_failure(const mqtt::token& failed) override;
  void connected(const mqtt::connect_response& reply);
  void answered(const mqtt::token& publish, int code);
  void confirmed(const mqtt::token& batch);
  void received(const mqtt::message& in);

  const settings& settings_;
  plan plan_;
  listener told_;
  std::atomic<bool> has_ended_ = false;
  std::atomic<int> qos_ = 1;
  send_queue queue_;
  std::unique_ptr<mqtt::async_client> client_;
};

}  // namespace hambridge::mqtt_bridge
