#pragma once

// The CAT commands that are known to key a radio, and their stops. The facts are from Hamlib's
// back ends for Icom, Kenwood, Elecraft and Yaesu.

#include <string>
#include <vector>

#include "hambridge/civ_keying.hpp"

namespace hambridge::mmi {

/// The same bytes can key one maker's radio and unkey another's. The folder's PTT_OFF tells which.
enum class cat_dialect : std::uint8_t { unknown, kenwood, yaesu, old_yaesu };
cat_dialect dialect_of(std::string_view ptt_off);

struct cat_command {
  std::size_t begin = 0;
  std::size_t end = 0;
  keying_kind kind = keying_kind::ptt;
  bool is_stop = false;
  std::string stop{};  ///< Of one that keys.
};

/// Those among `bytes` that key or stop, in no order.
std::vector<cat_command> find_cat_commands(std::string_view bytes, cat_dialect dialect);

/// The start of a command at the end of `bytes`, which a radio would join to what comes next.
std::string_view unfinished_command(std::string_view bytes);

}  // namespace hambridge::mmi
