#pragma once

#include "broker_news.hpp"
#include "hambridge/context.hpp"
#include "settings.hpp"
#include "topics.hpp"

namespace hambridge::mqtt_bridge {

/// Passes a message on as a request, or has it refused. `age` is the longest it can have waited.
void take_request(context& host, const settings& configured, const topics& names,
                  const news::message& in, duration age);

}  // namespace hambridge::mqtt_bridge
