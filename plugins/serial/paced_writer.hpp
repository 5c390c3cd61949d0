#pragma once

#include "hambridge/context.hpp"
#include "port.hpp"

namespace hambridge::serial {

/// Feeds a port only just ahead of its line speed. The line never pauses, yet so little waits in
/// the kernel or the adapter that a hold or a cancellation takes effect in the middle of a frame.
class paced_writer {
 public:
  paced_writer(context& host, int port, const port_settings& settings)
      : host_(host),
        port_(port),
        flow_(settings.flow),
        byte_time_(settings.byte_time()),
        tick_(host) {}

  void write(std::string bytes, completion done);
  void cancel();
  void hold(bool held);

 private:
  void step();
  void stalled();
  void end(const std::optional<failure>& outcome);

  context& host_;
  int port_;
  flow_control flow_;
  std::chrono::nanoseconds byte_time_;
  std::string unsent_;
  completion done_;
  bool held_ = false;
  time_point line_free_;  // When the bytes written so far will have left.
  time_point progress_;
  timer tick_;
};

}  // namespace hambridge::serial
