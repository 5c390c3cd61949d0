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

template <class Counts>
time_point airtime_ledger::earliest(const claim& next, duration most, duration window,
                                    Counts counts) const {
  auto airtime = next.airtime;
  for (const auto& [number, past] : std::views::reverse(uses_)) {
    if (past.radio != next.radio || !counts(past)) {
      continue;
    }
    airtime += duration(past.airtime_ms);
    if (airtime > most) {
      return std::max(clock_.now(), end_of(past) + window);
    }
  }
  return clock_.now();
}

time_point airtime_ledger::fits_budget_at(const claim& next, const gate_settings& settings) const {
  const auto& limits = settings.limits_of(next.radio);
  return earliest(next, limits.budget, limits.window, [](const use&) { return true; });
}

time_point airtime_ledger::fits_share_at(const claim& next, const gate_settings& settings) const {
  if (next.kind == traffic_class::person) {
    return clock_.now();
  }
  const auto& limits = settings.limits_of(next.radio);
  const shares most(limits.budget, settings.automatic_share);
  const auto is_automatic = [](const use& past) { return !past.automatic_sender.empty(); };
  const auto with_acknowledgements =
      earliest(next, most.with_acknowledgements, limits.window,
               [&](const use& past) { return past.is_acknowledgement || is_automatic(past); });
  if (next.kind == traffic_class::acknowledgement) {
    return with_acknowledgements;
  }
  return std::max(
      {with_acknowledgements, earliest(next, most.automatic, limits.window, is_automatic),
       earliest(next, most.one_sender, limits.window,
                [&](const use& past) { return past.automatic_sender == next.sender; })});
}

duration airtime_ledger::used_by(const std::string& sender) const {
  duration sum{};
  for (const auto& [number, past] : uses_) {
    sum += duration(past.automatic_sender == sender ? past.airtime_ms : 0);
  }
  return sum;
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

std::optional<std::uint64_t> airtime_ledger::charge(const claim& next) {
  const auto number = ++last_number_;
  uses_[number] = {.number = number,
                   .radio = next.radio,
                   .start_ms = to_stored(ages_.now()),
                   .airtime_ms = next.airtime.count(),
                   .is_acknowledgement = next.kind == traffic_class::acknowledgement,
                   .automatic_sender = next.kind == traffic_class::automatic ? next.sender : ""};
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
