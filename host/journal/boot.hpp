#pragma once

#include <functional>
#include <string>

namespace hambridge::host {

/// What decides whether a stored time still means anything.
struct boot_facts {
  /// Times since boot can be compared only if they were stored with the same id.
  std::string id;
  /// Whether the calendar clock has been set from the network. A Raspberry Pi starts without.
  std::function<bool()> clock_is_set;
};

boot_facts this_boot();

}  // namespace hambridge::host
