#include "hambridge/worker_thread.hpp"

namespace hambridge {

worker_thread::worker_thread() : thread_([this] { serve(); }) {}

worker_thread::~worker_thread() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void worker_thread::run(task work) {
  {
    const std::scoped_lock lock(mutex_);
    queue_.push_back(std::move(work));
  }
  wake_.notify_one();
}

void worker_thread::serve() {
  std::vector<task> batch;
  while (true) {
    {
      std::unique_lock lock(mutex_);
      wake_.wait(lock, [this] { return stopping_ || !queue_.empty(); });
      if (queue_.empty()) {
        return;
      }
      batch.swap(queue_);
    }
    for (const auto& work : batch) {
      work();
    }
    batch.clear();
  }
}

}  // namespace hambridge
