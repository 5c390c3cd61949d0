#pragma once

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

 private:
  template <class Work>
  auto attempt(Work work) -> result<decltype(work())>;
  std::optional<failure> lock();
  failure set_aside(const std::string& damage);
  [[nodiscard]] std::filesystem::path file() const { return folder_ / journal_file_name; }

  std::filesystem::path folder_;
  file_descriptor lock_;
  std::optional<database> db_;
};

}  // namespace hambridge::host
