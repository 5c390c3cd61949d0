#include "retained_topics.hpp"

namespace hambridge::mqtt_bridge {

constexpr const char* retained_key = "retained";

retained_topics::retained_topics(store& saved)
    : store_(saved),
      topics_(saved.get(retained_key).value_or(json::array()).get<std::set<std::string>>()) {}

std::vector<std::string> retained_topics::replace(const std::set<std::string>& in_use,
                                                  const std::string& prefix) {
  std::vector<std::string> stale;
  for (const auto& topic : std::exchange(topics_, in_use)) {
    if (!in_use.contains(topic) && topic.starts_with(prefix + "/")) {
      stale.push_back(topic);
      topics_.insert(topic);
    }
  }
  store_.put(retained_key, topics_);
  return stale;
}

void retained_topics::cleared(const std::string& topic) {
  if (topics_.erase(topic) > 0) {
    store_.put(retained_key, topics_);
  }
}

}  // namespace hambridge::mqtt_bridge
