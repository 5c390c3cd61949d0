#pragma once

#include <optional>
#include <string>

#include "hambridge/link.hpp"
#include "hambridge/store.hpp"

namespace hambridge::fldigi {

/// What `modem.set_by_name` answers to a wrong name, without a fault.
inline constexpr const char* no_such_mode = "No such modem";

/// False for the modes that lack characters, such as RTTY, and those that carry no text or take
/// none from fldigi's queue, such as FSQ.
bool carries_text(std::string_view mode);

/// As fldigi spells it, whatever the letter case given.
std::string mode_named(std::string_view given);
/// Why fldigi should not be set to this, if there is a reason.
std::optional<std::string> check_mode(std::string_view given);

/// How much of its 0 to 100 the signal quality reaches in this mode.
double quality_range(std::string_view mode);

/// The speed of each mode: measured beforehand, or else learned from our own transmissions.
class mode_speeds {
 public:
  static constexpr std::size_t max_learned = 100;

  explicit mode_speeds(store& saved) : store_(saved) {}

  [[nodiscard]] link_traits traits_of(const std::string& mode) const;
  void learn(const std::string& mode, double characters_per_second, duration overhead);

 private:
  store& store_;
};

}  // namespace hambridge::fldigi
