#pragma once

#include "channel.hpp"

namespace hambridge::sim {

/// Runs a channel in real time, with each TCP client as a station, until SIGINT or SIGTERM.
void serve_channel(const channel_settings& settings, const std::vector<std::string>& places);

}  // namespace hambridge::sim
