#pragma once

#include <optional>
#include <string>

#include "hambridge/time.hpp"

namespace hambridge::fldigi {

/// How far fldigi has come with our text, by its report of each character that it sends. A return
/// to receive proves nothing: the operator may have aborted.
class sent_text {
 public:
  struct speed {
    double characters_per_second;
    duration overhead;
  };

  sent_text(std::string_view text, time_point now);

  void hear(std::string_view reported, time_point now);

  [[nodiscard]] bool has_begun() const { return sent_ > 0; }
  [[nodiscard]] bool is_whole() const { return sent_ == expected_.size(); }
  [[nodiscard]] time_point keyed_at() const { return keyed_at_; }
  /// Nothing if it was too short to tell.
  [[nodiscard]] std::optional<speed> speed_if_ended(time_point now) const;

  bool was_seen_keyed = false;

 private:
  std::string expected_;  // Modes add control characters, and change what is not ASCII.
  std::size_t sent_ = 0;
  std::size_t sent_at_first_ = 0;
  time_point keyed_at_;
  time_point first_report_;
  time_point last_report_;
};

}  // namespace hambridge::fldigi
