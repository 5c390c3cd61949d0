#pragma once

#include <chrono>
#include <cstdint>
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

struct age_clock;
/// A moment to store, so that `context::age_since` can tell later how long ago it was. Setting the
/// calendar does not move it, and it outlasts a reboot. A `wall_time` that was stored before the
/// gateway had stamps may be read as one.
using age_stamp = std::chrono::time_point<age_clock, duration>;

inline std::int64_t to_stored(age_stamp stamp) {
  return stamp.time_since_epoch().count();
}

inline age_stamp stamp_from(std::int64_t stored) {
  return age_stamp(duration(stored));
}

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
