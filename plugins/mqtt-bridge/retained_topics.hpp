#pragma once

#include <set>

#include "hambridge/store.hpp"

namespace hambridge::mqtt_bridge {

/// Remembers on which topics the broker keeps something for us, so that they can be cleared when an
/// instance is removed.
class retained_topics {
 public:
  explicit retained_topics(store& saved);

  /// Notes the topics that are in use now. Returns those from before that are not, and start with
  /// `prefix`: the broker may not let us write anywhere else.
  std::vector<std::string> replace(const std::set<std::string>& in_use, const std::string& prefix);
  void cleared(const std::string& topic);

 private:
  store& store_;
  std::set<std::string> topics_;
};

}  // namespace hambridge::mqtt_bridge
