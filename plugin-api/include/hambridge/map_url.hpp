#pragma once

#include "hambridge/messages.hpp"
#include "hambridge/options.hpp"

namespace hambridge {

/// The row `map_url`, for a plugin that publishes positions.
option map_url_option();

std::string map_url_of(const position& fix, const options& given);

}  // namespace hambridge
