#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "hambridge/result.hpp"

namespace hambridge {

/// Time since boot. It never jumps, and it goes on counting while the computer is suspended.
struct boot_clock {
  using duration = std::chrono::nanoseconds;
  using rep = duration::rep;
  using period = duration::period;
  using time_point = std::chrono::time_point<boot_clock>;
  static constexpr bool is_steady = true;

  static time_point now() noexcept;
};

/// Times since boot can be stored, and compared later if this is still the same.
std::string boot_id();

using duration = std::chrono::milliseconds;
using time_point = boot_clock::time_point;

/// Calendar time, for stamping messages only: it may jump at any moment.
using wall_time = std::chrono::sys_time<duration>;

wall_time wall_clock_now();

inline duration elapsed(time_point from, time_point to) {
  return std::chrono::duration_cast<duration>(to - from);
}

constexpr double in_seconds(duration time) {
  return std::chrono::duration<double>(time).count();
}

/// Reads "250ms", "1.5s", "10m", "1h30m" or "90d". The unit is required.
result<duration> parse_duration(std::string_view text);
std::string format_duration(duration value);

/// RFC 3339 in UTC, with milliseconds.
std::string format_time(wall_time time);
/// Reads RFC 3339, or a date alone as midnight UTC.
result<wall_time> parse_time(std::string_view text);

}  // namespace hambridge
