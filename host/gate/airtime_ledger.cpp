#include "gate/airtime_ledger.hpp"

#include <ranges>

namespace hambridge::host {
namespace {

struct stored_use {
  std::uint64_t number = 0;
  std::string radio;
  std::string boot;
  std::int64_t end_ms = 0;
  std::int64_t airtime_ms = 0;
};
BOOST_DESCRIBE_STRUCT(stored_use, (), (number, radio, boot, end_ms, airtime_ms))

std::string key_of(std::uint64_t number) {
  return fmt::format("use/{:016}", number);
}

}  // namespace

void airtime_ledger::restore(time_point now) {
  std::vector<stored_use> stored;
  for (const auto& key : store_.keys("use/")) {
    stored.push_back(decode<stored_use>(store_.get(key).value_or(json::object())));
  }
  // Nobody knows how long the power was off, so assume no time at all: the last transmission of
  // an earlier boot has only just ended.
  std::map<std::string, std::int64_t> last_end_ms;
  for (const auto& each : stored) {
    last_end_ms[each.boot] = std::max(last_end_ms[each.boot], each.end_ms);
  }
  for (const auto& each : stored) {
    const time_point end = each.boot == boot_id_
                               ? time_point(duration(each.end_ms))
                               : now - duration(last_end_ms[each.boot] - each.end_ms);
    uses_[each.number] = {.radio = each.radio, .end = end, .airtime = duration(each.airtime_ms)};
    last_number_ = std::max(last_number_, each.number);
    save(each.number);
  }
}

time_point airtime_ledger::earliest(const std::string& radio, duration airtime,
                                    const radio_limits& limits, time_point now) const {
  for (const auto& [number, past] : std::views::reverse(uses_)) {
    airtime += past.radio == radio ? past.airtime : duration();
    if (past.radio == radio && airtime > limits.budget) {
      return std::max(now, past.end + limits.window);
    }
  }
  return now;
}

time_point airtime_ledger::last_end(const std::string& radio) const {
  for (const auto& [number, past] : std::views::reverse(uses_)) {
    if (past.radio == radio) {
      return past.end;
    }
  }
  return {};
}

airtime_ledger::usage airtime_ledger::used(const std::string& radio, const radio_limits& limits,
                                           time_point now) const {
  usage sum;
  for (const auto& [number, past] : uses_) {
    if (past.radio == radio && past.end + limits.window > now) {
      sum.airtime += past.airtime;
      sum.falls_at = std::min(sum.falls_at, past.end + limits.window);
    }
  }
  return sum;
}

std::optional<std::uint64_t> airtime_ledger::charge(const std::string& radio, duration airtime,
                                                    const radio_limits& limits, time_point now) {
  for (auto at = uses_.begin(); at != uses_.end();) {
    const auto& [number, past] = *at++;
    if (past.radio == radio && past.end + limits.window <= now) {
      remove(number);
    }
  }
  uses_[++last_number_] = {.radio = radio, .end = now + airtime, .airtime = airtime};
  if (!save(last_number_)) {
    remove(last_number_);
    return std::nullopt;
  }
  return last_number_;
}

void airtime_ledger::settle(std::uint64_t number, time_point start, duration airtime) {
  if (const auto found = uses_.find(number); found != uses_.end()) {
    found->second.end = start + airtime;
    found->second.airtime = airtime;
    save(number);
  }
}

void airtime_ledger::remove(std::uint64_t number) {
  store_.erase(key_of(number));
  uses_.erase(number);
}

bool airtime_ledger::save(std::uint64_t number) {
  const use& entry = uses_.at(number);
  return store_.put(key_of(number), encode(stored_use{.number = number,
                                                      .radio = entry.radio,
                                                      .boot = boot_id_,
                                                      .end_ms = elapsed({}, entry.end).count(),
                                                      .airtime_ms = entry.airtime.count()}));
}

}  // namespace hambridge::host
