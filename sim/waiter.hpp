#pragma once

#include <string_view>
#include <vector>

#include "hambridge/file_descriptor.hpp"
#include "hambridge/time.hpp"

namespace hambridge::sim {

/// The simulators' main loop waits here, and learns of SIGINT and SIGTERM.
class waiter {
 public:
  waiter();

  /// Until one of `inputs` is readable, or `until`. False once it is time to stop.
  bool wait(const std::vector<int>& inputs, time_point until);

 private:
  file_descriptor signals_;
};

/// Prints one line at once, safe for a terminal.
void say(std::string_view line);

}  // namespace hambridge::sim
