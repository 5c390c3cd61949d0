#pragma once

#include <thread>

#include "hambridge/file_descriptor.hpp"
#include "hambridge/scheduler.hpp"

namespace hambridge::bot {

/// Why a program cannot be run, if that can be told without running it.
std::optional<failure> check_program(const std::string& name);

/// One run of an external program, watched by a thread of its own, so that nothing that it does
/// can hold up the loop. Destroying the run kills the program, and all that it has started.
class program_run {
 public:
  struct order {
    std::vector<std::string> command;
    std::string input;
    duration timeout;
    std::size_t max_output;
  };

  /// `ended` is posted to `loop` with what the program printed, if it exited with 0 within limits.
  program_run(scheduler& loop, order what, std::function<void(const result<std::string>&)> ended);
  ~program_run();
  program_run(const program_run&) = delete;
  program_run& operator=(const program_run&) = delete;

 private:
  file_descriptor cancelled_;
  std::thread watcher_;
};

}  // namespace hambridge::bot
