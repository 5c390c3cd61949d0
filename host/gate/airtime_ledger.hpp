#pragma once

#include <map>

#include "config/settings.hpp"
#include "gate/boot.hpp"

namespace hambridge::host {

/// The airtime that each radio has used lately. It is stored, so a restart does not reset it. A
/// transmission counts in full until one window after its end.
class airtime_ledger {
 public:
  airtime_ledger(store& saved, std::string boot_id) : store_(saved), boot_id_(std::move(boot_id)) {}

  void restore(time_point now);

  /// The first time from `now` at which `airtime` fits the budget. It must fit an unused budget.
  [[nodiscard]] time_point earliest(const std::string& radio, duration airtime,
                                    const radio_limits& limits, time_point now) const;
  [[nodiscard]] time_point last_end(const std::string& radio) const;

  struct usage {
    duration airtime{};
    time_point falls_at = time_point::max();
  };
  [[nodiscard]] usage used(const std::string& radio, const radio_limits& limits,
                           time_point now) const;

  /// Returns the entry's number, or nothing if it cannot be stored.
  std::optional<std::uint64_t> charge(const std::string& radio, duration airtime,
                                      const radio_limits& limits, time_point now);
  /// Corrects an entry, once it is known when and how long the radio was keyed.
  void settle(std::uint64_t number, time_point start, duration airtime);
  void remove(std::uint64_t number);

 private:
  struct use {
    std::string radio;
    time_point end;
    duration airtime;
  };

  bool save(std::uint64_t number);

  store& store_;
  std::string boot_id_;
  std::map<std::uint64_t, use> uses_;
  std::uint64_t last_number_ = 0;
};

}  // namespace hambridge::host
