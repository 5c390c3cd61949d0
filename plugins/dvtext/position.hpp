#pragma once

// The two forms in which a D-STAR radio sends its position:
//
//   D-PRS   $$CRC<hhhh>,<CALL[-SSID]>><dest>,<path>:<APRS data> CR
//   NMEA    $GPGGA,...*<hh> CR LF    $GPRMC,...*<hh> CR LF    <callsign, 8>,<message, 20> CR
//
// hhhh is CRC-16/X-25 of all after the first comma, with the CR. hh is the XOR of the bytes
// between $ and *. Each function takes a line without its CR.

#include <optional>
#include <string>
#include <string_view>

#include "hambridge/messages.hpp"
#include "rejection.hpp"

namespace hambridge::dvtext {

inline constexpr std::string_view dprs_marker = "$$CRC";

/// These leave `map_url` empty.
decoded<position> decode_dprs(std::string_view line);
decoded<position> decode_nmea(std::string_view line);

/// The callsign of the line that follows a radio's NMEA sentences.
std::optional<std::string> decode_identity(std::string_view line);

/// The whole frame around an APRS packet, with its CR.
std::string encode_dprs(std::string_view packet);

}  // namespace hambridge::dvtext
