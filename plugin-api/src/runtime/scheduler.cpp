#include "hambridge/scheduler.hpp"

namespace hambridge {

void timer::at(time_point when, task work) {
  due_ = when;
  alarm_->set(when, [this, work = std::move(work)] {
    due_.reset();
    work();
  });
}

void timer::no_later_than(time_point when, task work) {
  if (!due_ || when < *due_) {
    at(when, std::move(work));
  }
}

void timer::cancel() {
  if (due_) {
    due_.reset();
    alarm_->cancel();
  }
}

}  // namespace hambridge
