#include "computer.hpp"

#include <sys/resource.h>

namespace hambridge::simulation {
namespace {

void limit_file_size(bool is_full) {
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  limit.rlim_cur = is_full ? 0 : limit.rlim_max;
  setrlimit(RLIMIT_FSIZE, &limit);
}

void with_disk(bool is_full, const task& work) {
  if (is_full) {
    limit_file_size(true);
  }
  work();
  if (is_full) {
    limit_file_size(false);
  }
}

}  // namespace

class computer::boot_alarm final : public alarm {
 public:
  explicit boot_alarm(computer& on) : on_(on), inner_(on.world_.clock->make_alarm()) {}

  void set(time_point when, task work) override {
    if (when == time_point::max()) {
      inner_->cancel();
    } else {
      inner_->set(when + on_.booted_.time_since_epoch(), std::move(work));
    }
  }
  void cancel() override { inner_->cancel(); }

 private:
  computer& on_;
  std::unique_ptr<alarm> inner_;
};

std::unique_ptr<scheduler::alarm> computer::make_alarm() {
  return std::make_unique<boot_alarm>(*this);
}

void computer::post(task work) {
  world_.clock->post([this, process = process_, work = std::move(work)] {
    if (process == process_) {
      work();
    }
  });
}

void computer::start(const host::settings& configured) {
  started = world_.now();
  running.emplace(*this, io_, configured,
                  host::boot_facts{.id = std::to_string(boots),
                                   .clock_is_set = [this] { return is_calendar_set; },
                                   .run_on_disk =
                                       [this](task work) {
                                         disk_work_.push_back(std::move(work));
                                         work_on_disk();
                                       }});
  with_disk(is_disk_full, [this] {
    const auto refused = running->start();
    world_.check(!refused, "it starts", refused ? refused->message : "");
  });
}

void computer::work_on_disk() {
  if (!disk_work_.empty() && !disk_timer_.armed()) {
    disk_timer_.after(world_.between(1ms, slowest_commit), [this] {
      const auto work = std::move(disk_work_.front());
      disk_work_.pop_front();
      with_disk(is_disk_full, work);
      work_on_disk();
    });
  }
}

void computer::crash() {
  // A commit may have reached the disk without the gateway having heard.
  if (!disk_work_.empty() && world_.one_in(2)) {
    with_disk(is_disk_full, disk_work_.front());
  }
  disk_work_.clear();
  disk_timer_.cancel();
  with_disk(is_disk_full, [this] { running.reset(); });
  ++process_;
}

void computer::stop(const task& stopped) {
  running->stop([this, stopped] {
    post([this, stopped] {
      crash();
      stopped();
    });
  });
}

void computer::boot(duration off, duration lost) {
  ++boots;
  booted_ = world_.now() - std::min<duration>(off, 20s);
  error_ -= off + lost;
  is_calendar_set = false;
}

void computer::step_calendar(duration by) {
  error_ += by;
  is_calendar_set = false;
}

void computer::set_calendar() {
  error_ = {};
  is_calendar_set = true;
}

}  // namespace hambridge::simulation
