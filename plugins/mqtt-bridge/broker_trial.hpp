#pragma once

#include "broker_client.hpp"
#include "topics.hpp"

namespace hambridge::mqtt_bridge {

/// Logs in and tries the access list with a message to itself. It has a client id of its own, so
/// the requests that the broker holds for the gateway stay there, and it leaves nothing retained.
class broker_trial final : public plugin {
 public:
  explicit broker_trial(context& host);
  void stop(const task& stopped) override { client_.close(stopped); }

 private:
  static constexpr int all_subscriptions = 3;

  void handle(const news::connected& granted);
  void handle(const news::disconnected& loss);
  void handle(const news::subscribed& answer);
  void handle(const news::published& answer);
  void handle(const news::message& echo);
  void conclude(bool works, const std::string& found);

  context& host_;
  settings settings_;
  topics topics_;
  std::string connection_;
  int subscriptions_open_ = all_subscriptions;
  bool has_concluded_ = false;
  broker_client client_;
};

}  // namespace hambridge::mqtt_bridge
