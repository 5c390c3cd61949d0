#include "runner.hpp"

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

void runner::begin_next() {
  while (!running_ && !jobs_.empty()) {
    running_ = host_.link().up() && jobs_.front().wanted();
    if (running_) {
      next_step_ = 0;
      first_failure_.reset();
      delay_.after({}, [this] { take_step(); });
      return;
    }
    report(jobs_.front(), host_.link().up() ? failure{"cancelled", "it was no longer wanted"}
                                            : radio_unreachable());
    jobs_.pop_front();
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
  host_.link().write(bytes, [this, turn = turn_](const std::optional<failure>& why) {
    if (turn != turn_) {
      return;
    }
    first_failure_ = first_failure_ ? first_failure_ : why;
    why && why->code == "link_down" ? finish(why) : take_step();
  });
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
