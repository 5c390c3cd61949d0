#include "options.hpp"

#include "hambridge/endpoint.hpp"
#include "modes.hpp"

namespace hambridge::fldigi {

option_table option_rows() {
  return {
      {.name = "host",
       .help = "Where fldigi runs",
       .default_value = "127.0.0.1",
       .check = check_host},
      {.name = "port",
       .type = option_type::integer,
       .help = "Its XML-RPC port",
       .default_value = "7362",
       .min = 1,
       .max = 65535},
      {.name = "mode",
       .help = "Such as PSK500R, set at every connect; fldigi's own if left out",
       .check = check_mode},
      {.name = "carrier_hz",
       .type = option_type::integer,
       .help = "Audio frequency, set at every connect; fldigi's own if left out",
       .min = lowest_carrier_hz,
       .max = highest_carrier_hz},
      {.name = "rsid",
       .type = option_type::boolean,
       .help =
           "Change to the mode that a station announces (RxID); fldigi's own setting if left out"},
      {.name = "txid",
       .type = option_type::boolean,
       .help = "Announce our mode before each transmission (TxID); likewise"},
      {.name = "squelch",
       .type = option_type::integer,
       .help = "Squelch level, set and switched on at every connect; 50 suits most modes, and 15 "
               "Olivia",
       .max = 100},
      {.name = "busy_quality",
       .type = option_type::integer,
       .help = "The signal quality from which the channel counts as busy",
       .default_value = "50",
       .min = 1,
       .max = 100},
      {.name = "turnaround",
       .type = option_type::duration,
       .help = "Wait after another station's last character, as it unkeys later",
       .default_value = "1.5s",
       .max = 60'000},
      {.name = "abort_pause",
       .type = option_type::duration,
       .help =
           "Nothing is sent for this long after the operator has stopped a transmission in fldigi",
       .default_value = "1m",
       .max = 3'600'000},
      {.name = "timeout",
       .type = option_type::duration,
       .help = "How long fldigi may take to answer",
       .default_value = "5s",
       .min = 100,
       .max = 60'000}};
}

}  // namespace hambridge::fldigi
