#pragma once

#include "hambridge/link.hpp"

namespace hambridge::fldigi {

/// Whether another station is on the air, and when its transmission ends. fldigi keys over
/// anybody, and bytes alone prove nothing, as an open squelch makes them from noise.
class carrier_sense {
 public:
  /// Listens for a moment first, as the quality takes that long to show a signal.
  void start(const link_traits& mode, time_point now);
  /// True once at the end of each transmission, when all of it has been decoded.
  bool hear(bool has_text, bool is_strong, time_point now);
  [[nodiscard]] bool is_busy(time_point now) const { return has_signal_ || now < clear_at_; }

 private:
  link_traits mode_;
  bool was_strong_ = false;
  bool has_signal_ = false;
  time_point text_due_;
  time_point clear_at_;
  std::optional<time_point> ends_at_;
};

}  // namespace hambridge::fldigi
