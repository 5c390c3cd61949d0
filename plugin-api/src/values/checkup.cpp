#include "hambridge/checkup.hpp"

#include <algorithm>
#include <array>

#include "hambridge/hex.hpp"

namespace hambridge {

std::int64_t checkup::counted(const std::string& counter) const {
  return status.counters.value(counter, std::int64_t());
}

bool checkup::is_hidden_from_service(std::string_view path) const {
  return is_for_service &&
         std::ranges::any_of(std::array{"/home/", "/root/", "/tmp/", "/var/tmp/"},
                             [path](const char* folder) { return path.starts_with(folder); });
}

void checkup::note(std::string found) {
  findings.push_back({.found = std::move(found)});
}

void checkup::caution(std::string found, std::string advice) {
  findings.push_back({verdict::caution, std::move(found), std::move(advice)});
}

void checkup::fault(std::string found, std::string advice) {
  findings.push_back({verdict::fault, std::move(found), std::move(advice)});
}

void checkup::garbled(std::string advice) {
  fault("the bytes that arrive are garbled, as at a wrong speed: " + to_hex(arrived.substr(0, 12)),
        std::move(advice));
}

byte_kind kind_of_bytes(std::string_view bytes) {
  const auto has = [bytes](std::string_view part) {
    return bytes.find(part) != std::string_view::npos;
  };
  if (std::ranges::any_of(std::array{"$$Msg,", "$$CRC", "$$Pic,", "$GP", "$GN"}, has)) {
    return byte_kind::dv_data;
  }
  // Two addresses and a command lie between a frame's marks. A wrong speed gives FE and FD too,
  // but seldom twice in this order.
  int frames = 0;
  for (auto at = bytes.find("\xFE\xFE"); at != std::string_view::npos;
       at = bytes.find("\xFE\xFE", at + 1)) {
    const auto end = bytes.find_first_of("\xFD\xFE\xFF", at + 2);
    frames += end != std::string_view::npos && end >= at + 5 && bytes[end] == '\xFD' ? 1 : 0;
  }
  if (frames > 1 || (frames == 1 && bytes.starts_with("\xFE\xFE") && bytes.ends_with('\xFD'))) {
    return byte_kind::civ;
  }
  const auto readable = std::ranges::count_if(bytes, [](char c) {
    return (c >= ' ' && c <= '~') || c == '\r' || c == '\n' || c == '\x11' || c == '\x13';
  });
  return bytes.empty()                            ? byte_kind::none
         : 10 * readable >= 9 * std::ssize(bytes) ? byte_kind::text
                                                  : byte_kind::garbled;
}

}  // namespace hambridge
