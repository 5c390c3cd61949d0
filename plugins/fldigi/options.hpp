#pragma once

#include "hambridge/options.hpp"

namespace hambridge::fldigi {

inline constexpr int lowest_carrier_hz = 200;
inline constexpr int highest_carrier_hz = 3800;

option_table option_rows();

}  // namespace hambridge::fldigi
