#pragma once

#include <filesystem>

#include "hambridge/worker_thread.hpp"
#include "runtime/reporter.hpp"

namespace hambridge::host {

/// Keeps the inhibit across restarts, as an empty file beside the journal. Unlike a row in the
/// journal, that can be made on a full disk, and outlasts a corrupt database.
class inhibit_marker {
 public:
  inhibit_marker(scheduler& loop, reporter& report, const std::filesystem::path& folder)
      : loop_(loop), report_(report), file_(folder / "inhibited"), retry_(loop) {}

  /// Blocks.
  [[nodiscard]] bool is_set() const;
  /// Reports on the first attempt, and goes on trying if that fails.
  void set(bool inhibited, completion done);

 private:
  scheduler& loop_;
  reporter& report_;
  std::filesystem::path file_;
  std::uint64_t changes_ = 0;
  timer retry_;
  std::optional<worker_thread> worker_;
};

}  // namespace hambridge::host
