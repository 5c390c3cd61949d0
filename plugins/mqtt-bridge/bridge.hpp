#pragma once

#include <deque>
#include <map>

#include "broker_client.hpp"
#include "contact_log.hpp"
#include "hambridge/backoff.hpp"
#include "peer_events.hpp"
#include "topics.hpp"

namespace hambridge::mqtt_bridge {

/// Joins the bus to one broker. It knows no protocol: only records and submissions.
class bridge final : public plugin {
 public:
  explicit bridge(context& host);
  void stop(const task& stopped) override;

 private:
  enum class phase : std::uint8_t { connecting, subscribing, online, leaving, closed };

  // The connection
  void handle(const news::connected& granted);
  void handle(const news::disconnected& loss);
  void handle(const news::subscribed& answer);
  void leave();
  void close();
  void report_health();

  // Outward
  void hear(const record_ptr& event);
  [[nodiscard]] bool is_wanted(const record& message) const;
  void pump();
  std::optional<outgoing> next_message();
  std::optional<outgoing> next_from_journal();
  [[nodiscard]] bool fits(const outgoing& message);
  void handle(const news::published& answer);
  void retry_refused();

  // Inward
  void handle(const news::message& in);
  std::string reply_route(const news::message& in);

  context& host_;
  settings settings_;
  topics topics_;
  peer_events peers_;
  feed& feed_;
  contact_log contact_;
  publish_window window_;
  std::deque<outgoing> notices_;              // Status, marker and live events: never journalled.
  std::map<std::string, record_ptr> states_;  // Changed and not yet published, by topic.
  std::optional<outgoing> second_copy_;       // Of a response, for its usual topic.
  phase phase_ = phase::connecting;
  news::connected granted_;
  int subscriptions_open_ = 0;
  std::optional<std::string> subscription_refusal_;
  std::string publish_refusal_;
  std::string marker_;
  time_point connected_at_;
  task stopped_;
  bool may_leave_ = false;
  backoff delays_;
  timer connect_timer_;
  timer retry_timer_;
  timer marker_timer_;
  broker_client client_;
};

}  // namespace hambridge::mqtt_bridge
