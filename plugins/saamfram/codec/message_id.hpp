#pragma once

// Saam-Mail:  hex(callsign in base 36) _ hex(the decimal number MMDDhhmmss)
// HRRM:       hex(callsign in base 37) _ base 36(Unix time in hundredths of a second)
// A reply may have the original's id in front, joined by _ or -.

#include <optional>
#include <string>

#include "hambridge/time.hpp"

namespace hambridge::saamfram {

enum class id_scheme : std::uint8_t { v1, hrrm };

std::string make_id(id_scheme scheme, std::string_view callsign, wall_time time);

/// Whether an id from the air can stand in a command without changing what the command says.
bool is_plain_id(std::string_view id);

/// The author as HRRM reads it, which is wrong for one of Saam-Mail's ids.
std::string author_to_hrrm(std::string_view id);

struct id_meaning {
  std::optional<std::string> author{};
  std::optional<wall_time> created{};
  std::optional<std::string> reply_to{};
};

/// An id is opaque; this is what can be read from one. Saam-Mail's has no year, so it is taken as
/// the latest that is not after tomorrow.
id_meaning read_id(std::string_view id, wall_time now);

}  // namespace hambridge::saamfram
