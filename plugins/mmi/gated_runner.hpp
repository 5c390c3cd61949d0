#pragma once

#include "hambridge/ptt.hpp"
#include "library.hpp"
#include "runner.hpp"

namespace hambridge::mmi {

/// The one way from a macro to the radio. What keys passes the gate whole, and gets a time-out and
/// a stop; what only stops is never refused.
class gated_runner {
 public:
  struct order {
    macro what{};
    std::optional<std::uint64_t> cause{};
    std::function<bool()> wanted = [] { return true; };
  };

  gated_runner(context& host, const library& folder);

  void run(const order& next, const completion& done);
  /// `off` is the PTT_OFF macro, which is needed only if we have not keyed the radio ourselves.
  void release(const result<macro>& off, const completion& done);
  [[nodiscard]] bool is_stop(const macro& what) const;
  /// Whether it would wait for the gate.
  [[nodiscard]] bool keys(const macro& what) const;

  void link_changed(bool up);
  /// Fails what waits, and unkeys. Only what does not key can be run afterwards.
  void stop(task unkeyed);

 private:
  [[nodiscard]] folder_ptt ptt_for(const macro& what) const;
  void key(const order& next, const keying_effect& effect, const completion& done);
  void unkey(const completion& done);

  context& host_;
  const library& library_;
  runner runner_;
  ptt_keeper keeper_;
};

}  // namespace hambridge::mmi
