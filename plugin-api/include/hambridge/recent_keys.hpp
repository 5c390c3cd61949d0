#pragma once

#include <cstdint>
#include <functional>

#include "hambridge/store.hpp"

namespace hambridge {

/// Keeps the keys under one prefix of a store to a number, by removing the oldest. The order is a
/// number in each value, so only the few that will go next are held in memory a second time.
class recent_keys {
 public:
  using number_reader = std::function<std::int64_t(const json& value)>;

  recent_keys(store& saved, std::string prefix, std::size_t most, number_reader number_in);

  /// Adds or renews a key, which begins with the prefix. `value_with` must keep the number.
  void put(const std::string& key, const std::function<json(std::int64_t number)>& value_with);
  void erase(const std::string& key);

 private:
  void scan();

  store& store_;
  std::string prefix_;
  std::size_t most_;
  number_reader number_in_;
  std::size_t count_ = 0;
  std::int64_t last_number_ = 0;
  std::vector<std::pair<std::int64_t, std::string>> next_to_go_;  // The oldest last.
};

}  // namespace hambridge
