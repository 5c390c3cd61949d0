#include "dstar_reports.hpp"

#include <algorithm>
#include <array>

#include <cmath>

#include "hambridge/text.hpp"
#include "values.hpp"

namespace hambridge::civ {
namespace {

enum report_item : std::uint8_t { call_signs, short_message, status, dprs, dprs_message };

std::string text_in(std::string_view data, std::size_t offset, std::size_t size) {
  return std::string(trim(data.substr(offset, size), std::string_view(" \0\xFF", 3)));
}

station_heard read_call_signs(std::string_view data) {
  const auto has = [flags = byte_at(data, 0)](int bit) { return (flags >> bit & 1) != 0; };
  return {.from = text_in(data, 2, 8),
          .note = text_in(data, 10, 4),
          .to = text_in(data, 14, 8),
          .rpt1 = text_in(data, 22, 8),
          .rpt2 = text_in(data, 30, 8),
          .voice = !has(4),
          .via_repeater = has(3),
          .break_in = has(2),
          .emergency = has(0)};
}

// The digits are degrees, minutes to three decimals, two zeros, and 1 for north or east.
std::optional<double> read_angle(std::string_view bytes, double limit) {
  const auto digits = read_bcd(bytes);
  if (!digits) {
    return std::nullopt;
  }
  const std::int64_t degrees = *digits / 100'000'000;
  const std::int64_t milliminutes = *digits / 1000 % 100'000;
  const double angle = static_cast<double>(degrees) + static_cast<double>(milliminutes) / 60'000;
  if (milliminutes >= 60'000 || angle > limit || *digits % 10 > 1) {
    return std::nullopt;
  }
  return std::round(angle * 1e6) / (*digits % 10 == 1 ? 1e6 : -1e6);
}

result<dstar_report> read_dprs(std::string_view data) {
  const auto record = data.substr(1);
  if (record.substr(11, 11).find_first_not_of('\xFF') == std::string_view::npos) {
    return dstar_report();
  }
  const auto lat = read_angle(record.substr(11, 5), 90);
  const auto lon = read_angle(record.substr(16, 6), 180);
  if (!lat || !lon) {
    return invalid("its position is not one on Earth");
  }
  return dstar_report(
      position{.from = text_in(record, 0, 9), .lat = *lat, .lon = *lon, .raw = to_hex(data)});
}

}  // namespace

std::vector<std::string> report_switches() {
  std::vector<std::string> switches;
  for (const int item : {call_signs, short_message, dprs, dprs_message}) {
    switches.push_back(bytes_of({0x20, item, 0x00, 0x01}));
  }
  return switches;
}

bool is_dstar_report(std::string_view body) {
  return body.size() > 3 && body[0] == 0x20 && body[2] == 0x01;
}

result<dstar_report> read_dstar_report(std::string_view body) {
  constexpr std::array<std::size_t, 5> least_size{38, 32, 1, 23, 9};
  const auto item = byte_at(body, 1);
  const auto data = body.substr(3);
  if (data == "\xFF" || item == status || item >= least_size.size()) {
    return dstar_report();
  }
  if (data.size() < least_size.at(item)) {
    return invalid("it is too short");
  }
  if (item == call_signs) {
    return dstar_report(read_call_signs(data));
  }
  if (item == dprs) {
    return read_dprs(data);
  }
  const auto message =
      item == short_message
          ? dstar_message{.from = text_in(data, 20, 8), .text = text_in(data, 0, 20), .kind = "dv"}
          : dstar_message{
                .from = text_in(data, 0, 9), .text = text_in(data, 9, 43), .kind = "dprs"};
  return message.text.empty() ? dstar_report() : dstar_report(message);
}

}  // namespace hambridge::civ
