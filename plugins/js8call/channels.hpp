#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hambridge/time.hpp"

namespace hambridge::js8call {

struct speed {
  int code;
  std::string_view name;
  duration slot;
  int drift_hz;  ///< How far a signal may wander and still be the same.
  int bandwidth_hz;
};

/// Null for an unknown code.
const speed* speed_of(int code);
/// In any letter case.
result<speed> speed_named(std::string_view name);
/// An unknown one has no name, and is taken to be as slow and as wide as any.
speed speed_heard(int code);

/// JS8Call reports frames with an audio offset and no sender. This sorts them into sub-channels.
class channel_map {
 public:
  static constexpr std::size_t max_channels = 64;

  /// The sub-channel of a frame, or nothing if it is a second decode of one just heard.
  std::optional<int> assign(int offset_hz, const speed& at, const std::string& text,
                            time_point now);
  /// The sub-channel there, if a frame has only just come on it.
  [[nodiscard]] std::optional<int> just_heard(int offset_hz, const speed& at, time_point now) const;

 private:
  struct channel {
    int number;
    int offset_hz;
    int speed_code;
    time_point heard;
    std::string text;

    [[nodiscard]] bool takes(int offset, const speed& at) const;
  };

  std::vector<channel> channels_;
  int last_number_ = 0;
};

}  // namespace hambridge::js8call
