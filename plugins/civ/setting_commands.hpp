#pragma once

#include "frame.hpp"
#include "hambridge/options.hpp"
#include "messages.hpp"

namespace hambridge::civ {

struct setting_step {
  std::string name;  ///< The request's field.
  std::string write;
  std::vector<std::string> read_back;
};

/// The commands for a `set`, once every field of it has been checked.
result<std::vector<setting_step>> steps_for(const set_rig& asked, const rig_state& now,
                                            std::size_t frequency_size, const options& given);

/// The text of a `raw`: a command alone, which leaves the addresses at `usual`'s, or one frame.
result<frame> parse_raw(std::string_view hex, frame usual);

}  // namespace hambridge::civ
