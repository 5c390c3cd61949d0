// How the journal keeps the timeline: on disk, and in step with the calendar.

#include "journal/journal.hpp"

namespace hambridge::host {
namespace {

store_key clock_key(const char* name) {
  return {"host.boot", name};
}

}  // namespace

void journal::restore_ages(const saved_state& state) {
  const auto last = values_.get(clock_key("last_stamp"));
  ages_.restore(
      {.boots = decode<std::vector<boot_period>>(
           values_.get(clock_key("boots")).value_or(json::array())),
       .last_boot = values_.get(clock_key("boot")).value_or(json::object()).value("id", ""),
       .last_stamp = stamp_from(last ? last->get<std::int64_t>()
                                     : state.last_time.time_since_epoch().count()),
       .last_sequence = state.last_sequence});
  values_.erase(clock_key("boot"));
  ages_changed_ = true;
}

// After a reboot the stamps go on from the last one, so it goes with whatever may hold a stamp.
void journal::save_ages(bool with_stamp) {
  if (with_stamp || ages_changed_) {
    values_.put(clock_key("last_stamp"), to_stored(ages_.now()));
  }
  if (std::exchange(ages_changed_, false)) {
    values_.put(clock_key("boots"), encode(ages_.boots()));
  }
}

void journal::look_at_calendar() {
  const auto step = ages_.step();
  if (!ages_.look(tail_.last())) {
    return;
  }
  const auto correction = ages_.next_correction(tail_.last());
  if (correction) {
    tail_.correct(*correction);
  }
  if (step) {
    report_.count("clock_steps");
    report_.log(log_level::info,
                fmt::format("the clock has been put {} by {}{}",
                            *step > duration::zero() ? "forward" : "back",
                            format_duration(std::chrono::round<std::chrono::seconds>(abs(*step))),
                            correction ? "; correcting the times of what was heard before" : ""));
  }
  ages_changed_ = true;
  commit_by(loop_.now() + gather_time);
  loop_.post(on_calendar);
}

}  // namespace hambridge::host
