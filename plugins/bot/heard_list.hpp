#pragma once

#include <map>

#include "hambridge/context.hpp"

namespace hambridge::bot {

/// Who was heard when, and where each last was. It is stored, so it outlasts a restart.
class heard_list {
 public:
  static constexpr std::size_t max_stations = 1000;

  explicit heard_list(context& host);

  void note(const record& event);

  /// The answers to HEARD and WHERE.
  [[nodiscard]] std::string latest(const std::string& except) const;
  [[nodiscard]] std::string place_of(const std::string& callsign) const;

 private:
  context& host_;
  store& saved_;
  std::map<std::string, age_stamp> last_heard_;
};

/// Short enough for the air: "40s", "12m", "3h" or "9d".
std::string rough_age(duration age);

}  // namespace hambridge::bot
