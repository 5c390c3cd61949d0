#include "journal/journal_disk.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include "hambridge/text.hpp"

namespace hambridge::host {

namespace fs = std::filesystem;

template <class Work>
auto journal_disk::attempt(Work work) -> result<decltype(work())> {
  if (auto problem = lock()) {
    return *problem;
  }
  try {
    if (!db_) {
      db_.emplace(file(), database::access::write);
    }
    return work();
  } catch (const foreign_database& error) {
    return failure{disk_fault::refused,
                   fmt::format("{} is left untouched: {}", file().string(), error.what())};
  } catch (const sql::error& error) {
    if (error.is_corruption()) {
      return set_aside(error.what());
    }
    if (error.is_read_only()) {
      db_.reset();  // A connection that opened read-only stays so.
    }
    return failure{disk_fault::unavailable, fmt::format("{}: {}", file().string(), error.what())};
  } catch (const std::exception& error) {
    return failure{disk_fault::unavailable, fmt::format("{}: {}", file().string(), error.what())};
  }
}

// The folder itself is locked: that needs no writing, and ends with the process.
std::optional<failure> journal_disk::lock() {
  if (lock_) {
    return std::nullopt;
  }
  std::error_code error;
  fs::create_directories(folder_, error);
  file_descriptor folder(::open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!folder) {
    return failure{
        disk_fault::unavailable,
        fmt::format("{}: {}", folder_.string(), error ? error.message() : last_system_error())};
  }
  if (::flock(folder.get(), LOCK_EX | LOCK_NB) != 0) {
    return failure{disk_fault::refused,
                   errno == EWOULDBLOCK
                       ? fmt::format("another gateway is using {}; stop it, or give this one its "
                                     "own data_dir",
                                     folder_.string())
                       : fmt::format("cannot lock {}: {}", folder_.string(), last_system_error())};
  }
  lock_ = std::move(folder);
  return std::nullopt;
}

failure journal_disk::set_aside(const std::string& damage) {
  if (db_) {
    db_->close_untouched();
    db_.reset();
  }
  const std::string name = file().string();
  std::string kept = name + ".corrupt-" + replace_all(format_time(wall_clock_now()), ":", "");
  std::error_code error;
  while (fs::exists(kept, error)) {
    kept += "+";
  }
  // The log first: left behind, it would be taken for the new database's.
  for (const char* suffix : {"-wal", "-shm", ""}) {
    fs::rename(name + suffix, kept + suffix, error);
    if (error && error != std::errc::no_such_file_or_directory) {
      return {disk_fault::unavailable, fmt::format("{} is corrupt ({}) and cannot be set aside: {}",
                                                   name, damage, error.message())};
    }
  }
  return {disk_fault::replaced,
          fmt::format("the journal was corrupt ({}); it is kept as {}, and a new one is started",
                      damage, kept)};
}

result<saved_state> journal_disk::load() {
  return attempt([&] { return db_->load(); });
}

result<std::int64_t> journal_disk::commit(const change_set& changes) {
  return attempt([&] { return db_->commit(changes); });
}

result<std::vector<record_ptr>> journal_disk::read(std::int64_t after, std::int64_t up_to) {
  return attempt([&] { return db_->read(after, up_to); });
}

result<std::vector<record_ptr>> journal_disk::history(const history_query& wanted,
                                                      sequence_range within) {
  return attempt([&] { return db_->history(wanted, within); });
}

}  // namespace hambridge::host
