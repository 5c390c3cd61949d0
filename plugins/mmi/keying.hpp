#pragma once

#include "cat_commands.hpp"
#include "macro.hpp"

namespace hambridge::mmi {

/// A macro whose name ends in PTT_ON, and the one that undoes it.
struct ptt_pair {
  macro on;
  result<macro> off;
};

/// What a folder tells about its radio.
struct folder_ptt {
  std::vector<ptt_pair> pairs{};
  cat_dialect dialect = cat_dialect::unknown;
};

/// What a macro does to the transmitter, as far as can be known.
struct keying_effect {
  std::vector<macro> stops{};  ///< For all that it keys. None if it keys nothing.
  bool leaves_keyed = false;
  bool has_stop = false;
  bool is_only_stops = false;

  [[nodiscard]] bool keys() const { return !stops.empty(); }
};

/// Fails if it keys the radio, and nothing could unkey it.
result<keying_effect> effect_of(const macro& what, const folder_ptt& folder);

/// Whether `bytes` would complete a keying command that earlier bytes have begun.
bool completes_keying(std::string_view unfinished, std::string_view bytes, cat_dialect dialect);

}  // namespace hambridge::mmi
