#pragma once

#include <set>

#include "hambridge/store.hpp"
#include "journal/database.hpp"

namespace hambridge::host {

/// Its values are bounded in number. To refuse one for size would let an id go out twice.
inline constexpr const char* used_ids_owner = "host.sent";

/// Every owner's store, in memory, and which keys the disk has yet to see.
class stored_values {
 public:
  /// Takes on what the disk holds. Where both have a key, the disk's value stands.
  void merge(value_table from_disk);

  [[nodiscard]] std::optional<json> get(const store_key& key) const;
  [[nodiscard]] std::vector<std::string> keys(const store_key& prefix) const;
  bool put(const store_key& key, const json& value);
  void erase(const store_key& key);

  [[nodiscard]] bool has_changes() const { return !changed_.empty(); }
  void take_changes(change_set& into);
  /// The commit of these failed.
  void restore_changes(const change_set& failed);
  void mark_all_changed();

 private:
  value_table values_;
  std::set<store_key> changed_;
  // Never offered to the disk: erasing one leaves nothing to remember while the disk is failing.
  std::set<store_key> fresh_;
};

}  // namespace hambridge::host
