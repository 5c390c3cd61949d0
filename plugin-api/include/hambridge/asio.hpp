#pragma once

#include <boost/asio/any_io_executor.hpp>

#include "hambridge/context.hpp"

namespace hambridge {

/// The executor for a plugin's sockets and timers. Their handlers run on the host's loop under the
/// plugin's guard, so they may capture `this`: none runs after the plugin is destroyed.
boost::asio::any_io_executor executor_of(context& host);

}  // namespace hambridge
