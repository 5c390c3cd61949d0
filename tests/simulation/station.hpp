#pragma once

#include "band.hpp"
#include "computer.hpp"
#include "radios.hpp"

namespace hambridge::simulation {

/// A club's station: the computer, four radios, and the configuration that joins them.
class station {
 public:
  static constexpr duration ptt_timeout = 30s;
  /// Of history, and of the bot's and the relay's mail.
  static constexpr duration keep_time = std::chrono::days(20);

  station(world& around, std::filesystem::path folder);

  /// With the operator's bridge, whose context is `bridge` while it runs.
  [[nodiscard]] host::settings configuration(bool transmit) const;
  [[nodiscard]] std::array<cable*, 4> cables() { return {&dv.line, &hf.line, &ic.line, &ts.line}; }
  [[nodiscard]] std::array<rig*, 2> rigs() { return {&ic, &ts}; }
  [[nodiscard]] std::filesystem::path data_dir() const { return folder_ / "data"; }

  observer watcher;
  dv_radio dv;
  band hf;
  icom ic;
  kenwood ts;
  context* bridge = nullptr;
  /// Gets all that is in the journal, at least once.
  std::function<void(const record&)> on_record;
  computer pi;

 private:
  class operator_bridge;

  std::filesystem::path folder_;
  host::settings settings_;
};

}  // namespace hambridge::simulation
