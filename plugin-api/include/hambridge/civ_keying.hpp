#pragma once

// The CI-V commands that are known to key a radio, and their stops.

#include <cstdint>
#include <optional>
#include <string_view>

namespace hambridge {

enum class keying_kind : std::uint8_t { ptt, tuner, cw, voice, data };

inline constexpr std::string_view civ_ptt_off{"\x1C\x00\x00", 3};
inline constexpr std::string_view civ_tuner_off{"\x1C\x01\x00", 3};

struct civ_keying {
  keying_kind kind;
  bool is_stop;
  /// The body that stops it. DV data has none but PTT's.
  std::string_view stop;
};

/// `body` is a frame's command, sub-command and data. Nothing if it neither keys nor stops.
std::optional<civ_keying> read_civ_keying(std::string_view body);

}  // namespace hambridge
