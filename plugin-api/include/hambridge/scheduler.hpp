#pragma once

#include <functional>
#include <memory>

#include "hambridge/time.hpp"

namespace hambridge {

using task = std::function<void()>;

/// The event loop as code without Asio sees it. Tests put a manual one in its place.
class scheduler {
 public:
  /// One pending call. Destroying or setting it cancels the call before.
  class alarm {
   public:
    virtual ~alarm() = default;
    virtual void set(time_point when, task work) = 0;
    virtual void cancel() = 0;
  };

  virtual ~scheduler() = default;

  [[nodiscard]] virtual time_point now() const = 0;
  [[nodiscard]] virtual wall_time wall_now() const = 0;
  /// Runs `work` on the loop, in order. This alone may be called from any thread.
  virtual void post(task work) = 0;
  virtual std::unique_ptr<alarm> make_alarm() = 0;
};

class timer {
 public:
  explicit timer(scheduler& loop) : loop_(&loop), alarm_(loop.make_alarm()) {}
  timer(const timer&) = delete;
  timer& operator=(const timer&) = delete;

  void at(time_point when, task work);
  void after(duration delay, task work) { at(loop_->now() + delay, std::move(work)); }
  /// Like `at`, but leaves an earlier call as it is. Cheap when that is the usual case.
  void no_later_than(time_point when, task work);
  void cancel();
  [[nodiscard]] bool armed() const { return due_.has_value(); }

 private:
  scheduler* loop_;
  std::unique_ptr<scheduler::alarm> alarm_;
  std::optional<time_point> due_;
};

}  // namespace hambridge
