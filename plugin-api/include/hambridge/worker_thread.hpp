#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "hambridge/scheduler.hpp"

namespace hambridge {

/// Runs blocking work in order, off the event loop. Work must not throw; it reports back through
/// `scheduler::post`. The destructor finishes what is queued.
class worker_thread {
 public:
  worker_thread();
  ~worker_thread();
  worker_thread(const worker_thread&) = delete;
  worker_thread& operator=(const worker_thread&) = delete;

  void run(task work);

 private:
  void serve();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::vector<task> queue_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace hambridge
