#pragma once

#include <memory>
#include <string>
#include <thread>

#include "hambridge/scheduler.hpp"

namespace hambridge::console {

/// Standard input and output, on a thread of their own, so that a terminal that is paused or a
/// pipe that nobody reads cannot hold up the gateway.
class terminal {
 public:
  static constexpr std::size_t max_unshown_bytes = std::size_t{1} << 20;
  static constexpr std::size_t max_line_bytes = std::size_t{16} << 10;

  struct handlers {
    /// An overlong line is cut to one byte more than `max_line_bytes`.
    std::function<void(const std::string&)> on_line;
    task on_end;
  };

  terminal(scheduler& loop, handlers told);
  ~terminal();
  terminal(const terminal&) = delete;
  terminal& operator=(const terminal&) = delete;

  /// Somebody is typing. Otherwise input is piped, and is read a line for each `read_next`.
  [[nodiscard]] bool is_interactive() const;
  void read_next();
  /// False if too much is waiting to be shown.
  bool show(const std::string& line);

 private:
  class session;
  std::shared_ptr<session> session_;
  std::thread thread_;
};

}  // namespace hambridge::console
