#pragma once

#include "hambridge/options.hpp"

namespace hambridge::civ {

struct frequency_range {
  std::int64_t low_hz = 0;
  std::int64_t high_hz = 0;
};

/// "144-146MHz", "7000 - 7200 kHz" or "14MHz-14.35MHz". Without a unit it is in Hz.
result<frequency_range> parse_frequency_range(std::string_view text);

option_table option_rows();

}  // namespace hambridge::civ
