#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hambridge/json.hpp"

namespace hambridge {

inline constexpr std::size_t max_store_bytes = std::size_t{16} << 20;

/// An instance's own keys and values in the journal's database. Reads come from memory. Changes
/// and events made in one callback reach the disk together or not at all.
class store {
 public:
  virtual ~store() = default;

  [[nodiscard]] virtual std::optional<json> get(const std::string& key) const = 0;
  /// The keys that start with `prefix`, sorted.
  [[nodiscard]] virtual std::vector<std::string> keys(const std::string& prefix) const = 0;
  /// False, and nothing changes, if the store would grow past `max_store_bytes`.
  virtual bool put(const std::string& key, const json& value) = 0;
  virtual void erase(const std::string& key) = 0;
  /// Reports when all changes and events so far are on disk, or that they cannot be written now.
  virtual void when_saved(completion saved) = 0;
};

}  // namespace hambridge
