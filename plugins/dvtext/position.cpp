#include "position.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <charconv>
#include <cmath>

#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::dvtext {
namespace {

using crc_x25 = boost::crc_optimal<16, 0x1021, 0xFFFF, 0xFFFF, true, true>;

constexpr std::size_t crc_digits = 4;
constexpr std::size_t aprs_time_length = 7;
constexpr std::size_t aprs_position_length = 19;  // ddmm.mmN/dddmm.mmE>

struct axis {
  std::size_t degree_digits;
  double limit;
  std::string_view positive;
  std::string_view negative;
};
constexpr axis latitude{2, 90, "N", "S"};
constexpr axis longitude{3, 180, "E", "W"};

std::optional<double> read_angle(std::string_view digits, std::string_view side, const axis& of) {
  if (std::min(digits.find('.'), digits.size()) != of.degree_digits + 2 ||
      !std::ranges::all_of(digits, [](char c) { return is_digit(c) || c == '.'; })) {
    return std::nullopt;
  }
  double minutes = 0;
  const auto* end = std::from_chars(digits.begin() + of.degree_digits, digits.end(), minutes).ptr;
  const double angle =
      parse_unsigned(digits.substr(0, of.degree_digits)).value_or(0) + minutes / 60;
  if (end != digits.end() || minutes >= 60 || angle > of.limit ||
      (side != of.positive && side != of.negative)) {
    return std::nullopt;
  }
  // Six decimals are a tenth of a metre. Adding zero turns -0 into 0.
  return std::round((side == of.negative ? -angle : angle) * 1e6) / 1e6 + 0.0;
}

decoded<position> locate(std::optional<double> lat, std::optional<double> lon,
                         std::string_view raw) {
  if (!lat || !lon) {
    return rejection::bad_position;
  }
  if (*lat == 0 && *lon == 0) {
    return rejection::no_position;  // What a radio without a fix sends.
  }
  return position{.lat = *lat, .lon = *lon, .raw = repair_utf8(raw)};
}

decoded<position> read_aprs(std::string_view packet) {
  const auto from = trim(packet.substr(0, packet.find('>')), " ");
  const auto colon = packet.find(':');
  if (!is_callsign(from) || colon == std::string_view::npos || colon + 1 == packet.size()) {
    return rejection::bad_header;
  }
  // Objects (;) and items ()) are other places than the sender's.
  const char form = packet[colon + 1];
  if (std::string_view("!=/@").find(form) == std::string_view::npos) {
    return rejection::no_position;
  }
  const auto start = colon + 2 + (form == '/' || form == '@' ? aprs_time_length : 0);
  if (packet.size() < start + aprs_position_length) {
    return rejection::bad_position;
  }
  const auto data = packet.substr(start);
  auto found = locate(read_angle(data.substr(0, 7), data.substr(7, 1), latitude),
                      read_angle(data.substr(9, 8), data.substr(17, 1), longitude), packet);
  if (found) {
    found->from = from;
  }
  return found;
}

}  // namespace

decoded<position> decode_dprs(std::string_view line) {
  line.remove_prefix(dprs_marker.size());
  const auto sent = parse_unsigned(line.substr(0, crc_digits), 16);
  if (!sent || line.size() <= crc_digits || line[crc_digits] != ',') {
    return rejection::bad_header;
  }
  const auto packet = line.substr(crc_digits + 1);
  crc_x25 crc;
  crc.process_bytes(packet.data(), packet.size());
  const auto without_cr = crc.checksum();  // As some old PC programs computed it.
  crc.process_byte('\r');
  if (*sent != crc.checksum() && *sent != without_cr) {
    return rejection::bad_position_check;
  }
  return read_aprs(packet);
}

std::string encode_dprs(std::string_view packet) {
  const std::string covered = std::string(packet) + '\r';
  crc_x25 crc;
  crc.process_bytes(covered.data(), covered.size());
  return fmt::format("{}{:04X},{}", dprs_marker, crc.checksum(), covered);
}

decoded<position> decode_nmea(std::string_view line) {
  if (line.size() < 4 || line[line.size() - 3] != '*') {
    return rejection::bad_position_check;
  }
  const auto sentence = line.substr(1, line.size() - 4);
  unsigned check = 0;
  for (const char byte : sentence) {
    check ^= static_cast<unsigned char>(byte);
  }
  if (parse_unsigned(line.substr(line.size() - 2), 16) != check) {
    return rejection::bad_position_check;
  }
  const auto fields = split(sentence, ',');
  if (fields.size() < 7 || fields[0].size() != 5) {
    return rejection::no_position;
  }
  const auto kind = fields[0].substr(2);
  const bool is_gga = kind == "GGA" && parse_unsigned(fields[6]).value_or(0) != 0;
  if (!is_gga && (kind != "RMC" || fields[2] != "A")) {
    return rejection::no_position;
  }
  const std::size_t at = is_gga ? 2 : 3;
  return locate(read_angle(fields[at], fields[at + 1], latitude),
                read_angle(fields[at + 2], fields[at + 3], longitude), line);
}

std::optional<std::string> decode_identity(std::string_view line) {
  constexpr std::size_t callsign_width = 8;
  constexpr std::size_t message_width = 20;
  if (line.size() <= callsign_width || line[callsign_width] != ',' ||
      trim(line.substr(callsign_width + 1), " ").size() > message_width) {
    return std::nullopt;
  }
  const auto callsign = trim(line.substr(0, callsign_width), " ");
  return is_callsign(callsign) ? std::optional(std::string(callsign)) : std::nullopt;
}

}  // namespace hambridge::dvtext
