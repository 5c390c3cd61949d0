#pragma once

#include <map>
#include <optional>
#include <vector>

#include "base/settings.hpp"
#include "hambridge/feed.hpp"
#include "journal/format.hpp"
#include "journal/picture_share.hpp"
#include "journal/timeline.hpp"
#include "journal/value_table.hpp"

namespace hambridge::host {

using sequence_range = std::pair<std::int64_t, std::int64_t>;
inline constexpr std::size_t max_history_bytes = std::size_t{8} << 20;

using cursor_map = std::map<std::string, std::int64_t>;

struct saved_state {
  std::int64_t last_sequence = 0;
  wall_time last_time{};  ///< Of our own last record.
  cursor_map cursors{};
  /// Shared, as this passes between threads in a copyable function.
  std::shared_ptr<value_table> values = std::make_shared<value_table>();
};

/// What one commit writes.
struct change_set {
  std::vector<record_ptr> records{};
  cursor_map cursors{};
  std::map<store_key, std::optional<std::string>> values{};  ///< No value: erase.
  bool probe = false;  ///< Write something in any case, to learn whether writing works.

  std::optional<time_correction> correction{};
  std::int64_t max_bytes = 0;
  age_stamp keep_from{};       ///< Delivered records from before it are too old.
  std::int64_t delivered = 0;  ///< Every consumer has acknowledged up to here.
};

/// The journal's SQL. Every call blocks, and throws `sql::error` or `foreign_database`.
class database {
 public:
  enum class access : std::uint8_t { read, write };

  database(const std::filesystem::path& file, access mode,
           migration_steps steps = released_migrations());

  saved_state load();
  /// Returns how many undelivered records had to go to keep within the size limit.
  std::int64_t commit(const change_set& changes);
  /// The first records in (after, up_to]: a page of bounded count and size.
  std::vector<record_ptr> read(std::int64_t after, std::int64_t up_to);
  /// `within`: only sequences above the first and up to the second.
  std::vector<record_ptr> history(const history_query& wanted,
                                  std::optional<sequence_range> within = {});

  void copy_to(const std::filesystem::path& file) { db_.copy_to(file); }

  void drop_cache() { db_.drop_cache(); }

  /// For a damaged file, which should be kept just as it is.
  void close_untouched() { db_.set_checkpoint_on_close(false); }

 private:
  std::int64_t used_bytes();
  /// Returns by how many bytes they have grown the file.
  std::int64_t write_values(const change_set& changes);
  void correct_times(const time_correction& correction);
  void remove_old(const change_set& changes);
  std::int64_t remove_excess(std::int64_t max_bytes, std::int64_t delivered);

  sql::connection db_;
  std::size_t version_;
  picture_share pictures_;
  std::int64_t store_bytes_ = 0;  // They do not count against the journal's size.
};

}  // namespace hambridge::host
