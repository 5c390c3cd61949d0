#include "paced_writer.hpp"

#include <sys/ioctl.h>
#include <termios.h>

namespace hambridge::serial {
namespace {

using namespace std::chrono_literals;

constexpr duration lead = 40ms;
constexpr duration tick = 10ms;
constexpr duration stall_limit = 15s;

}  // namespace

void paced_writer::write(std::string bytes, completion done) {
  unsent_ = std::move(bytes);
  done_ = std::move(done);
  progress_ = host_.now();
  step();
}

void paced_writer::cancel() {
  tick_.cancel();
  unsent_.clear();
  done_ = nullptr;
  ::tcflush(port_, TCOFLUSH);
}

void paced_writer::hold(bool held) {
  held_ = held;
  progress_ = host_.now();
  step();
}

void paced_writer::step() {
  if (!done_ || (held_ && !unsent_.empty())) {
    return;
  }
  const auto now = host_.now();
  line_free_ = std::max(line_free_, now);
  int queued = 0;
  ::ioctl(port_, TIOCOUTQ, &queued);
  if (unsent_.empty() && queued == 0 && line_free_ == now) {
    end(std::nullopt);
    return;
  }

  const auto ahead = std::max(line_free_ - now, queued * byte_time_);
  const auto room = (std::max<std::chrono::nanoseconds>(lead, 3 * byte_time_) - ahead) / byte_time_;
  if (room > 0 && !unsent_.empty()) {
    const auto size =
        ::write(port_, unsent_.data(), std::min(unsent_.size(), static_cast<std::size_t>(room)));
    if (size > 0) {
      unsent_.erase(0, static_cast<std::size_t>(size));
      line_free_ += size * byte_time_;
      progress_ = now;
    } else if (errno != EAGAIN && errno != EINTR) {
      end(failure{"link_down", "cannot write to the serial port: " + last_system_error()});
      return;
    }
  }
  const bool only_time_is_left = unsent_.empty() && line_free_ > now;
  tick_.at(only_time_is_left ? line_free_ : now + tick, [this] { step(); });
  if (now - progress_ >= stall_limit) {
    stalled();
  }
}

void paced_writer::stalled() {
  progress_ = host_.now();
  if (flow_ != flow_control::xonxoff) {
    ::tcflush(port_, TCOFLUSH);
    end(failure{"link_down", "the serial port took no data for 15s; check flow_control and CTS"});
    return;
  }
  host_.reject("xon_lost", "no XON came for 15s; going on without it");
  // TCOON alone does not undo a stop that came from the line.
  // NOLINTBEGIN(concurrency-mt-unsafe): glibc's tcflow is unsafe only on BSD kernels.
  ::tcflow(port_, TCOOFF);
  ::tcflow(port_, TCOON);
  // NOLINTEND(concurrency-mt-unsafe)
}

void paced_writer::end(const std::optional<failure>& outcome) {
  tick_.cancel();
  unsent_.clear();
  std::exchange(done_, nullptr)(outcome);
}

}  // namespace hambridge::serial
