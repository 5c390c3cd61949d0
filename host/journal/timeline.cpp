#include "journal/timeline.hpp"

#include <algorithm>
#include <ranges>

namespace hambridge::host {

record_ptr time_correction::apply(const record& message) const {
  const wall_time right(message.stamp.time_since_epoch() + calendar);
  if (message.sequence <= after || message.sequence > up_to || message.is_from_peer() ||
      std::chrono::abs(right - message.time) < timeline::least_step / 2) {
    return nullptr;
  }
  auto copy = std::make_shared<record>(message);
  copy->time = right;
  if (message.source == "host" && message.type == "transmitted") {
    json fields = json::parse(message.fields);
    const auto started = parse_time(fields.value("started", ""));
    // That of a transmission which a crash interrupted may be from another boot.
    if (started && std::chrono::abs(message.time - *started) < std::chrono::days(1)) {
      fields["started"] = format_time(*started + (right - message.time));
      copy->fields = to_text(fields);
    }
  }
  return copy;
}

timeline::timeline(const scheduler& clock, boot_facts boot)
    : clock_(clock), boot_(std::move(boot)) {
  restore({});
  first_stamp_ = now();
}

void timeline::restore(saved before) {
  // Stamps keep near the calendar where they can, so that those made before the disk could be read
  // mean the same afterwards.
  const auto booted = (clock_.wall_now() - elapsed({}, clock_.now())).time_since_epoch().count();
  auto last = to_stored(before.last_stamp);
  boots_ = std::move(before.boots);
  if (boots_.empty()) {
    // All that came before, whose calendar times serve as stamps.
    boots_.push_back({.is_set = true});
    last = before.last_boot == boot_.id ? booted : last;
  }
  if (boots_.back().id == boot_.id) {
    return;
  }
  const auto begins = std::max(booted, last);
  for (auto& each : boots_) {
    each.off_ms -= begins - last;
    each.is_exact = false;
  }
  if (boots_.size() >= max_boots) {
    boots_.erase(boots_.begin());
  }
  boots_.push_back({.id = boot_.id,
                    .begins_ms = begins,
                    .calendar_ms = booted - begins,
                    .is_exact = true,
                    .right_up_to = before.last_sequence});
}

void timeline::note_late_restore(age_stamp last) {
  if (now() - last > tolerance) {
    boots_.back().early.push_back(
        {to_stored(first_stamp_), to_stored(last), (now() - last).count()});
  }
}

age_stamp timeline::as_restored(age_stamp stamp) const {
  std::int64_t by_ms = 0;
  for (const auto& boot : boots_) {
    for (const auto& each : boot.early) {
      if (each.from_ms <= to_stored(stamp) && to_stored(stamp) <= each.to_ms) {
        by_ms = std::max(by_ms, each.by_ms);
      }
    }
  }
  return stamp + duration(by_ms);
}

age_stamp timeline::now() const {
  return stamp_from(boots_.back().begins_ms) + elapsed({}, clock_.now());
}

const boot_period& timeline::period_of(age_stamp stamp) const {
  const auto later = std::ranges::lower_bound(boots_.begin() + 1, boots_.end(), to_stored(stamp),
                                              {}, &boot_period::begins_ms);
  return *(later - 1);
}

duration timeline::age_since(age_stamp stamp) const {
  return std::max(now() - stamp + duration(period_of(stamp).off_ms), duration::zero());
}

age_stamp timeline::first_within(duration age) const {
  auto first = now() - age;
  for (auto later = boots_.rbegin(); later + 1 != boots_.rend(); ++later) {
    const auto begins = stamp_from(later->begins_ms);
    if (first > begins) {
      break;
    }
    first = std::min(now() - age + duration((later + 1)->off_ms), begins + duration(1));
  }
  return first;
}

bool timeline::is_exact(age_stamp stamp) const {
  return period_of(stamp).is_exact && stamp <= now() + tolerance;
}

wall_time timeline::time_of(age_stamp stamp) const {
  const auto& period = period_of(stamp);
  const duration unnoticed = &period == &boots_.back() ? step().value_or(duration()) : duration();
  return wall_time(stamp.time_since_epoch() + duration(period.calendar_ms) + unnoticed);
}

std::optional<duration> timeline::age_of(const record& event) const {
  return event.transit && is_exact(event.stamp)
             ? std::optional(age_since(event.stamp) + *event.transit)
             : std::nullopt;
}

age_stamp timeline::stamp_of(wall_time time, const std::string& boot) const {
  const age_stamp stamp(time.time_since_epoch());
  return boot == boot_.id ? stamp : std::min(stamp, stamp_from(boots_.back().begins_ms));
}

std::optional<duration> timeline::step() const {
  const auto jump = clock_.wall_now().time_since_epoch() - now().time_since_epoch() -
                    duration(boots_.back().calendar_ms);
  return std::chrono::abs(jump) >= least_step ? std::optional(jump) : std::nullopt;
}

bool timeline::look(std::int64_t last_sequence) {
  auto& current = boots_.back();
  const auto jump = step();
  if (jump) {
    if (current.is_set && current.wrong_up_to > current.right_up_to) {
      current.owed.push_back({current.right_up_to, current.wrong_up_to, current.calendar_ms});
    }
    // What a set calendar stamped was right, whatever has happened to the calendar since.
    (current.is_set ? current.right_up_to : current.wrong_up_to) = last_sequence;
    current.calendar_ms += jump->count();
    current.is_set = false;
  }
  // The calendar may be stepped and called set between our two readings.
  if (current.is_set || !boot_.clock_is_set() || step()) {
    return jump.has_value();
  }
  current.is_set = true;
  if (!std::exchange(current.is_settled, true)) {
    count_time_off();
  }
  return true;
}

// If boots without a set calendar lie between, the time counts as having passed before them.
void timeline::count_time_off() {
  const auto missing = [calendar = boots_.back().calendar_ms](const boot_period& earlier) {
    return calendar - earlier.calendar_ms - earlier.off_ms;
  };
  std::optional<std::int64_t> off;
  for (auto& each : boots_ | std::views::reverse | std::views::drop(1)) {
    if (!off && each.is_set) {
      off = std::max<std::int64_t>(missing(each), 0);
    }
    each.off_ms += off.value_or(0);
    each.is_exact = each.is_set && std::abs(missing(each)) <= tolerance.count();
  }
}

std::optional<time_correction> timeline::next_correction(std::int64_t most) const {
  for (const auto& each : std::views::reverse(boots_)) {
    if (each.wrong_up_to > each.right_up_to) {
      return time_correction{.after = std::max(each.right_up_to, each.wrong_up_to - most),
                             .up_to = each.wrong_up_to,
                             .calendar = duration(each.calendar_ms)};
    }
    if (!each.owed.empty()) {
      const auto& owed = each.owed.back();
      return time_correction{.after = std::max(owed.after, owed.up_to - most),
                             .up_to = owed.up_to,
                             .calendar = duration(owed.calendar_ms)};
    }
  }
  return std::nullopt;
}

void timeline::corrected(const time_correction& done) {
  for (auto& each : boots_) {
    if (each.wrong_up_to == done.up_to && each.calendar_ms == done.calendar.count()) {
      each.wrong_up_to = done.after;
    }
    for (auto& owed : each.owed) {
      if (owed.up_to == done.up_to && owed.calendar_ms == done.calendar.count()) {
        owed.up_to = done.after;
      }
    }
    std::erase_if(each.owed, [](const owed_correction& owed) { return owed.up_to <= owed.after; });
  }
}

}  // namespace hambridge::host
