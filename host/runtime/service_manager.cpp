#include "runtime/service_manager.hpp"

#include <systemd/sd-daemon.h>

namespace hambridge::host {

service_manager::service_manager(scheduler& loop) : timer_(loop) {
  if (std::uint64_t limit_us = 0; sd_watchdog_enabled(0, &limit_us) > 0) {
    feed_watchdog(duration(limit_us / 1000 / 3));
  }
}

void service_manager::feed_watchdog(duration interval) {
  sd_notify(0, "WATCHDOG=1");
  timer_.after(interval, [this, interval] { feed_watchdog(interval); });
}

void service_manager::ready() {
  sd_notify(0, "READY=1");
}

void service_manager::stopping() {
  sd_notify(0, "STOPPING=1");
}

}  // namespace hambridge::host
