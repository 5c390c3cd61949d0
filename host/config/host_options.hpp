#pragma once

// The option tables of the host's own sections.

#include "hambridge/options.hpp"

namespace hambridge::host {

option_table top_level_options();
option_table station_options();
option_table journal_options();
option_table gate_options();
/// For one entry of gate.radios. What it leaves out comes from the gate's options.
option_table radio_options();

}  // namespace hambridge::host
