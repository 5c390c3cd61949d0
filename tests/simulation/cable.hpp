#pragma once

#include "hambridge/plugin.hpp"
#include "world.hpp"

namespace hambridge::simulation {

/// Stands in for a transport. It can be dead or slow, and outlives the gateway's process.
class cable final : link_driver {
 public:
  explicit cable(world& around) : world_(around) {}

  descriptor transport(link_kind kind);

  void plug(bool is_in);
  void to_gateway(std::string_view bytes) const;
  void set_busy(bool busy);
  [[nodiscard]] bool is_up() const { return port_ != nullptr && is_plugged_; }

  /// Gets the bytes and the time of the write. The write is complete when it calls the task.
  std::function<void(const std::string& bytes, time_point written, const task& done)> on_arrival;
  task on_cancel = [] {};
  link_traits traits;
  duration slowest = 20ms;
  time_point up_since;

 private:
  class instance;

  void write(std::string bytes, completion done) override;
  void cancel_write() override;

  world& world_;
  link_port* port_ = nullptr;
  bool is_plugged_ = true;
  bool is_busy_ = false;
  std::uint64_t writes_ = 0;
  timer arrival_{*world_.clock};
};

}  // namespace hambridge::simulation
