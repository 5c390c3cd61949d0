#include "journal/journal_disk.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "hambridge/text.hpp"

namespace hambridge::host {

namespace fs = std::filesystem;

template <class Work>
auto journal_disk::attempt(Work work) -> decltype(work()) {
  if (auto problem = lock()) {
    return *problem;
  }
  try {
    if (!db_ && opened_ && ids_on_disk().front() != opened_->front()) {
      opened_.reset();
      lock_ = file_descriptor();
      return failure{disk_fault::replaced,
                     file().string() + " was removed while it could not be written"};
    }
    if (!db_) {
      open();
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

void journal_disk::open() {
  db_.emplace(file(), database::access::write);
  opened_ = ids_on_disk();
}

// A file that cannot be looked at for another reason than its absence counts as unchanged.
journal_disk::file_ids journal_disk::ids_on_disk() const {
  auto ids = opened_.value_or(file_ids());
  const std::array names{file().string(), file().string() + "-wal"};
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (struct stat found{}; ::stat(names.at(index).c_str(), &found) == 0 || errno == ENOENT) {
      ids.at(index) = {found.st_dev, found.st_ino};
    }
  }
  return ids;
}

std::optional<failure> journal_disk::put_back() {
  if (!db_ || !opened_ || ids_on_disk() == opened_) {
    return std::nullopt;
  }
  database& still_open = *db_;
  const auto its_id = opened_->front();
  lock_ = file_descriptor();
  if (auto problem = lock()) {
    return problem;
  }
  const std::string name = file().string();
  const std::string copy = name + ".new";
  for (const char* suffix : {"", "-journal", "-wal", "-shm"}) {
    fs::remove(copy + suffix);
  }
  still_open.copy_to(copy);
  notice_ = name + " was removed while the gateway ran, and has been written again";
  if (const auto there = ids_on_disk().front(); there.second != 0 && there != its_id) {
    const auto kept = rename_files("found");
    if (!kept) {
      return kept.error();
    }
    notice_ += "; what was found in its place is kept as " + *kept;
  }
  fs::remove(name + "-wal");
  fs::remove(name + "-shm");
  fs::rename(copy, name);
  ::fsync(lock_.get());
  still_open.close_untouched();
  db_.reset();
  opened_.reset();
  open();
  return std::nullopt;
}

result<std::string> journal_disk::rename_files(const std::string& label) const {
  const std::string name = file().string();
  auto kept =
      fmt::format("{}.{}-{}", name, label, replace_all(format_time(wall_clock_now()), ":", ""));
  std::error_code error;
  while (fs::exists(kept, error)) {
    kept += "+";
  }
  // The log first: left behind, it would be taken for the new database's.
  for (const char* suffix : {"-wal", "-shm", ""}) {
    fs::rename(name + suffix, kept + suffix, error);
    if (error && error != std::errc::no_such_file_or_directory) {
      return failure{disk_fault::unavailable, "it cannot be set aside: " + error.message()};
    }
  }
  return kept;
}

failure journal_disk::set_aside(const std::string& damage) {
  if (db_) {
    db_->close_untouched();
    db_.reset();
  }
  opened_.reset();
  const auto kept = rename_files("corrupt");
  if (!kept) {
    return {disk_fault::unavailable, fmt::format("{} is corrupt ({}) and {}", file().string(),
                                                 damage, kept.error().message)};
  }
  return {disk_fault::replaced,
          fmt::format("the journal was corrupt ({}); it is kept as {}, and a new one is started",
                      damage, *kept)};
}

result<saved_state> journal_disk::load() {
  return attempt([&]() -> result<saved_state> { return db_->load(); });
}

result<std::int64_t> journal_disk::commit(const change_set& changes) {
  return attempt([&]() -> result<std::int64_t> {
    const auto lost = db_->commit(changes);
    const auto problem = put_back();
    return problem ? result<std::int64_t>(*problem) : lost;
  });
}

result<bool> journal_disk::keep_in_place() {
  return attempt([&]() -> result<bool> {
    const auto problem = put_back();
    return problem ? result<bool>(*problem) : true;
  });
}

void journal_disk::drop_cache() {
  if (db_) {
    db_->drop_cache();
  }
}

result<std::vector<record_ptr>> journal_disk::read(std::int64_t after, std::int64_t up_to) {
  return attempt([&]() -> result<std::vector<record_ptr>> { return db_->read(after, up_to); });
}

result<std::vector<record_ptr>> journal_disk::history(const history_query& wanted,
                                                      sequence_range within) {
  return attempt([&]() -> result<std::vector<record_ptr>> { return db_->history(wanted, within); });
}

}  // namespace hambridge::host
