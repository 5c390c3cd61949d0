#pragma once

#include <sys/types.h>

#include <array>

#include "hambridge/file_descriptor.hpp"
#include "journal/database.hpp"

namespace hambridge::host {

inline constexpr std::string_view journal_file_name = "journal.sqlite3";

/// The codes of what can go wrong with the disk.
namespace disk_fault {
inline constexpr const char* refused = "refused";      ///< In use, or not ours to touch.
inline constexpr const char* replaced = "replaced";    ///< It was corrupt; an empty one follows.
inline constexpr const char* unavailable = "storage";  ///< Full or read-only. Worth trying again.
}  // namespace disk_fault

/// The data folder: its lock, and opening, reopening and setting aside the database. Every call
/// blocks; none throws.
class journal_disk {
 public:
  explicit journal_disk(std::filesystem::path folder) : folder_(std::move(folder)) {}

  result<saved_state> load();
  result<std::int64_t> commit(const change_set& changes);
  result<std::vector<record_ptr>> read(std::int64_t after, std::int64_t up_to);
  result<std::vector<record_ptr>> history(const history_query& wanted, sequence_range within);
  /// If the files have been removed or replaced, writes them again from those that are still open.
  /// Every commit does this too.
  result<bool> keep_in_place();
  /// Frees the pages that SQLite has kept from a burst or a search.
  void drop_cache();
  /// What has been done about such a removal since the last call, or "".
  std::string take_notice() { return std::exchange(notice_, {}); }

 private:
  using file_ids = std::array<std::pair<dev_t, ino_t>, 2>;

  template <class Work>
  auto attempt(Work work) -> decltype(work());
  std::optional<failure> lock();
  void open();
  [[nodiscard]] file_ids ids_on_disk() const;
  std::optional<failure> put_back();
  /// Renames the database's files, and returns the new name.
  [[nodiscard]] result<std::string> rename_files(const std::string& label) const;
  failure set_aside(const std::string& damage);
  [[nodiscard]] std::filesystem::path file() const { return folder_ / journal_file_name; }

  std::filesystem::path folder_;
  file_descriptor lock_;
  std::optional<database> db_;
  std::optional<file_ids> opened_;  // Of the database and its log.
  std::string notice_;
};

}  // namespace hambridge::host
