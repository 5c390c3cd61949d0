#include "gate/airtime_ledger.hpp"

#include <ranges>

namespace hambridge::host {
namespace {

std::string key_of(std::uint64_t number) {
  return fmt::format("use/{:016}", number);
}

}  // namespace

void airtime_ledger::restore() {
  // Format 2 has the end as a time since boot. That of another boot counts as if the last
  // transmission had only just ended.
  const auto& this_boot = ages_.boots().back();
  std::optional<std::int64_t> begins_ms;
  const auto keys = store_.keys("use/");
  for (const auto& key : std::views::reverse(keys)) {
    const json saved = store_.get(key).value_or(json::object());
    auto past = decode<use>(saved);
    if (saved.contains("end_ms")) {
      const auto end_ms = saved.value("end_ms", std::int64_t{0});
      begins_ms = saved.value("boot", "") == this_boot.id
                      ? this_boot.begins_ms
                      : begins_ms.value_or(to_stored(ages_.now()) - end_ms);
      past.start_ms = *begins_ms + end_ms - past.airtime_ms;
    }
    last_number_ = std::max(last_number_, past.number);
    uses_[past.number] = past;
    save(past.number);
  }
}

time_point airtime_ledger::end_of(const use& past) const {
  // Stamps are whole milliseconds.
  return std::chrono::floor<duration>(clock_.now()) - ages_.age_since(stamp_from(past.start_ms)) +
         duration(past.airtime_ms);
}

time_point airtime_ledger::earliest(const std::string& radio, duration airtime,
                                    const radio_limits& limits) const {
  for (const auto& [number, past] : std::views::reverse(uses_)) {
    airtime += duration(past.radio == radio ? past.airtime_ms : 0);
    if (past.radio == radio && airtime > limits.budget) {
      return std::max(clock_.now(), end_of(past) + limits.window);
    }
  }
  return clock_.now();
}

time_point airtime_ledger::last_end(const std::string& radio) const {
  for (const auto& [number, past] : std::views::reverse(uses_)) {
    if (past.radio == radio) {
      return end_of(past);
    }
  }
  return {};
}

airtime_ledger::usage airtime_ledger::used(const std::string& radio,
                                           const radio_limits& limits) const {
  usage sum;
  for (const auto& [number, past] : uses_) {
    if (past.radio != radio) {
      continue;
    }
    if (const auto leaves = end_of(past) + limits.window; leaves > clock_.now()) {
      sum.airtime += duration(past.airtime_ms);
      sum.falls_at = std::min(sum.falls_at, leaves);
    }
  }
  return sum;
}

std::optional<std::uint64_t> airtime_ledger::charge(const std::string& radio, duration airtime) {
  const auto number = ++last_number_;
  uses_[number] = {.number = number,
                   .radio = radio,
                   .start_ms = to_stored(ages_.now()),
                   .airtime_ms = airtime.count()};
  if (!save(number)) {
    remove(number);
    return std::nullopt;
  }
  return number;
}

void airtime_ledger::settle(std::uint64_t number, time_point start, duration airtime) {
  if (const auto found = uses_.find(number); found != uses_.end()) {
    found->second.start_ms = to_stored(ages_.now() - elapsed(start, clock_.now()));
    found->second.airtime_ms = airtime.count();
    save(number);
  }
}

void airtime_ledger::remove(std::uint64_t number) {
  store_.erase(key_of(number));
  uses_.erase(number);
}

time_point airtime_ledger::remove_old(const gate_settings& settings) {
  auto next = time_point::max();
  for (auto at = uses_.begin(); at != uses_.end();) {
    const use& past = (at++)->second;
    const auto leaves = end_of(past) + settings.limits_of(past.radio).window;
    if (leaves <= clock_.now()) {
      remove(past.number);
    } else {
      next = std::min(next, leaves);
    }
  }
  return next;
}

bool airtime_ledger::save(std::uint64_t number) {
  return store_.put(key_of(number), encode(uses_.at(number)));
}

}  // namespace hambridge::host
