#pragma once

#include <algorithm>
#include <utility>

#include "hambridge/time.hpp"

namespace hambridge {

/// Retry delays that double up to a limit.
class backoff {
 public:
  constexpr backoff(duration first, duration longest)
      : first_(std::min(first, longest)), longest_(longest), next_(first_) {}

  duration next() { return std::exchange(next_, std::min(next_ * 2, longest_)); }
  void reset() { next_ = first_; }

 private:
  duration first_;
  duration longest_;
  duration next_;
};

}  // namespace hambridge
