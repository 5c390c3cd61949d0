#include "runner.hpp"

#include <algorithm>

#include "hambridge/text.hpp"

namespace hambridge::mmi {

void runner::report(const job& ended, const std::optional<failure>& outcome) {
  const auto named =
      outcome ? std::optional(failure{outcome->code, ended.what.name + ": " + outcome->message})
              : std::nullopt;
  host_.post([done = ended.done, named] { done(named); });
}

void runner::run(job next) {
  if (jobs_.size() >= max_waiting) {
    report(next, failure{"queue_full", "too many macros are waiting"});
    return;
  }
  jobs_.push_back(std::move(next));
  begin_next();
}

void runner::run_at_once(job next) {
  next.is_stop = true;
  jobs_.insert(jobs_.begin() + (running_ ? 1 : 0), std::move(next));
  running_ ? finish(failure{"interrupted", "it was cut off to unkey the radio"}) : begin_next();
}

void runner::fail_all(const failure& why) {
  ++turn_;
  running_ = false;
  delay_.cancel();
  for (const auto& each : std::exchange(jobs_, {})) {
    report(each, why);
  }
}

std::optional<failure> runner::refusal(const job& next) const {
  if (!host_.link().up()) {
    return radio_unreachable();
  }
  if (!next.wanted()) {
    return no_longer_wanted();
  }
  if (!next.is_stop && completes_keying(unfinished_, next.what.bytes(), dialect_)) {
    return invalid(
        fmt::format("it would key the radio, joined to the unfinished command {} before "
                    "it; send a keying command whole",
                    cite(unfinished_)));
  }
  return std::nullopt;
}

void runner::begin_next() {
  while (!running_ && !jobs_.empty()) {
    job& next = jobs_.front();
    if (const auto why = refusal(next)) {
      report(next, why);
      jobs_.pop_front();
      continue;
    }
    // The radio would take a stop for the end of the unfinished command, and reject both.
    if (next.is_stop && !unfinished_.empty() &&
        std::ranges::all_of(unfinished_, is_printable_ascii)) {
      const auto once = next.what.steps;
      next.what.steps.insert(next.what.steps.end(), once.begin(), once.end());
    }
    running_ = true;
    has_sent_ = false;
    next_step_ = 0;
    first_failure_.reset();
    delay_.after({}, [this] { take_step(); });
  }
}

void runner::take_step() {
  const auto& steps = jobs_.front().what.steps;
  if (next_step_ == steps.size()) {
    host_.count("macros");
    finish(first_failure_);
    return;
  }
  const auto& [bytes, delay] = steps[next_step_++];
  if (bytes.empty()) {
    delay_.after(delay, [this] { take_step(); });
    return;
  }
  // It goes on after a refusal, as the line that unkeys may be yet to come.
  const auto written = [this, turn = turn_](const std::optional<failure>& why) {
    if (turn != turn_) {
      return;
    }
    first_failure_ = first_failure_ ? first_failure_ : why;
    const bool is_dropped = !has_sent_ && why == no_longer_wanted();
    is_dropped || (why && why->code == "link_down") ? finish(why) : take_step();
  };
  if (jobs_.front().is_stop) {
    unfinished_ = unfinished_command(unfinished_ + bytes);
    host_.link().write(bytes, written);
  } else {
    host_.link().write_if(
        [this, turn = turn_, line = bytes] { return turn == turn_ && may_send(line); }, bytes,
        written);
  }
}

bool runner::may_send(const std::string& bytes) {
  has_sent_ = has_sent_ || jobs_.front().wanted();
  if (has_sent_) {
    unfinished_ = unfinished_command(unfinished_ + bytes);
  }
  return has_sent_;
}

void runner::finish(const std::optional<failure>& outcome) {
  ++turn_;
  running_ = false;
  delay_.cancel();
  report(jobs_.front(), outcome);
  jobs_.pop_front();
  begin_next();
}

}  // namespace hambridge::mmi
