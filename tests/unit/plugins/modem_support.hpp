#pragma once

#include "hambridge/testing/sandbox.hpp"
#include "support.hpp"

namespace hambridge::test {

struct recorded_port final : link_port {
  void set_up(bool now) override { up = now; }
  void receive(std::string_view bytes, int channel) override { heard[channel] += bytes; }
  void set_traits(link_traits now) override { traits = std::move(now); }
  void set_busy(bool now) override { busy = now; }
  void end_reception(int channel) override { heard[channel] += "<end>"; }

  bool up = false;
  bool busy = false;
  link_traits traits;
  std::map<int, std::string> heard;
};

/// Records how a write ended: "" until it has, then "done" or the failure's message.
inline completion note_in(std::string& outcome) {
  return [&outcome](const std::optional<failure>& why) { outcome = why ? why->message : "done"; };
}

}  // namespace hambridge::test
