#pragma once

#include "hambridge/plugin.hpp"
#include "routes/field_match.hpp"
#include "routes/loop_guard.hpp"
#include "routes/request_template.hpp"

namespace hambridge::host {

/// A route runs as an instance of this type, which gives it a cursor, counters and a place in
/// trails.
inline constexpr std::string_view route_type = "route";

struct route_source {
  std::string station{};  ///< Empty for this gateway; "*" for any peer.
  std::string pattern{};  ///< "instance/event"
};

struct route_rule {
  std::vector<route_source> from{};
  std::vector<field_match> match{};
  std::string target{};
  request_spec request{};
  request_template with{};
  duration expires{};
  int repeats = 0;
  std::string summary{};
};

descriptor describe_route(route_rule rule, std::shared_ptr<loop_guard> loops);

}  // namespace hambridge::host
