#pragma once

#include "ptt_commands.hpp"

namespace hambridge::civ {

/// The link "cat": takes whole CI-V frames from another plugin, and puts them in our queue.
class cat_link final : link_driver {
 public:
  cat_link(context& host, command_queue& queue, ptt_commands& ptt);

  void link_changed(bool up);

 private:
  void write(std::string bytes, completion done) override;
  void cancel_write() override;
  void send_next();

  command_queue& queue_;
  ptt_commands& ptt_;
  link& radio_;
  link_port& port_;
  frame_parser parser_;
  std::deque<frame> frames_;
  std::optional<failure> first_failure_;
  completion done_;
  std::uint64_t writes_ = 0;
};

}  // namespace hambridge::civ
