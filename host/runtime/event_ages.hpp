#pragma once

#include "gate/boot.hpp"
#include "journal/journal_store.hpp"

namespace hambridge::host {

/// Tells how old an event is. After a reboot the calendar may be hours behind, so it says nothing
/// of events from before until it has been set.
class event_ages {
 public:
  /// How far another gateway's clock may be ahead.
  static constexpr duration tolerance{60'000};

  event_ages(scheduler& loop, journal& disk, boot_facts boot)
      : loop_(loop), journal_(disk), store_(disk, "host.boot"), boot_(std::move(boot)) {}

  void restore() {
    json known = store_.get("boot").value_or(json::object());
    if (known.value("id", "") != boot_.id) {
      known = {{"id", boot_.id}, {"after", journal_.tail().last()}};
      store_.put("boot", known);
    }
    last_of_earlier_boots_ = known.value("after", std::int64_t{0});
  }

  [[nodiscard]] std::optional<duration> of(const record& event) const {
    const bool is_from_before = event.sequence != 0 && event.sequence <= last_of_earlier_boots_;
    const duration age = loop_.wall_now() - event.time;
    if (age < -tolerance || (is_from_before && !boot_.clock_is_set())) {
      return std::nullopt;
    }
    return std::max(age, duration::zero());
  }

 private:
  scheduler& loop_;
  journal& journal_;
  journal_store store_;
  boot_facts boot_;
  std::int64_t last_of_earlier_boots_ = 0;
};

}  // namespace hambridge::host
