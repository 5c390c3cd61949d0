#include "config/host_options.hpp"

namespace hambridge::host {
namespace {

constexpr std::int64_t second_ms = 1000;
constexpr std::int64_t day_ms = 86'400 * second_ms;

option_table limit_options() {
  return {{.name = "airtime_budget",
           .type = option_type::duration,
           .help = "Most airtime for a radio in any window",
           .default_value = "15m",
           .min = second_ms,
           .max = day_ms},
          {.name = "airtime_window",
           .type = option_type::duration,
           .help = "The sliding window of the budget",
           .default_value = "1h",
           .min = second_ms,
           .max = day_ms},
          {.name = "longest_transmission",
           .type = option_type::duration,
           .help = "A longer transmission is refused, or cut off",
           .default_value = "3m",
           .min = second_ms / 10,
           .max = day_ms}};
}

}  // namespace

option_table top_level_options() {
  return {{.name = "data_dir",
           .type = option_type::path,
           .help = "Folder of the journal; by default the systemd or XDG state folder"},
          {.name = "plugin_path",
           .type = option_type::path,
           .help = "More folders to look in for plugins, before the program's own",
           .list = true},
          {.name = "log_level",
           .type = option_type::choice,
           .help = "How much is logged",
           .default_value = "info",
           .choices = {"debug", "info", "warning", "error"}}};
}

option_table station_options() {
  return {{.name = "callsign",
           .type = option_type::callsign,
           .help = "The callsign that this gateway operates under",
           .required = true},
          {.name = "transmit",
           .type = option_type::boolean,
           .help = "Nothing is transmitted unless this is true",
           .default_value = "false"}};
}

option_table journal_options() {
  return {{.name = "max_age",
           .type = option_type::duration,
           .help = "Delivered events older than this are removed",
           .default_value = "90d",
           .min = second_ms},
          {.name = "max_size",
           .type = option_type::size,
           .help = "Above this size the oldest events are removed, undelivered ones last",
           .default_value = "256MiB",
           .min = 1 << 20}};
}

option_table gate_options() {
  auto table = limit_options();
  table.push_back({.name = "queue_limit",
                   .type = option_type::integer,
                   .help = "Most requests waiting to transmit, for each instance",
                   .default_value = "100",
                   .min = 1,
                   .max = 1000});
  table.push_back({.name = "automatic_share",
                   .type = option_type::integer,
                   .help = "Percent of the budget and the queue for one bot, route or relay",
                   .default_value = "50",
                   .min = 1,
                   .max = 100});
  return table;
}

option_table radio_options() {
  auto table = limit_options();
  for (auto& row : table) {
    row.default_value.reset();
  }
  return table;
}

}  // namespace hambridge::host
