#pragma once

#include "broker_news.hpp"
#include "recent_requests.hpp"
#include "settings.hpp"
#include "topics.hpp"

namespace hambridge::mqtt_bridge {

/// Passes messages on as requests, or has them refused.
class request_intake {
 public:
  request_intake(context& host, const settings& configured, const topics& names);

  /// `age` is the longest that it can have waited.
  void take(const news::message& in, duration age);

  void caught_up();
  void disconnected();

 private:
  std::string reply_route(const news::message& in);

  context& host_;
  const settings& settings_;
  const topics& topics_;
  recent_requests recent_;
  bool is_catching_up_ = true;
};

}  // namespace hambridge::mqtt_bridge
