#pragma once

#include <atomic>

#include "hambridge/context.hpp"
#include "hambridge/worker_thread.hpp"

namespace hambridge::console {

/// Appends lines to a file, off the loop. It is opened for each line, so it may be rotated.
class log_file {
 public:
  static constexpr int max_waiting = 10'000;

  log_file(context& host, std::string path) : host_(host), path_(std::move(path)) {}

  void append(const std::string& line);

 private:
  context& host_;
  std::string path_;
  std::atomic<int> waiting_ = 0;
  worker_thread writer_;
};

}  // namespace hambridge::console
