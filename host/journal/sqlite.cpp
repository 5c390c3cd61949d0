#include "journal/sqlite.hpp"

#include <sqlite3.h>

namespace hambridge::host::sql {
namespace {

constexpr int busy_timeout_ms = 1000;

void check(int code, sqlite3* handle) {
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) {
    return;
  }
  std::string message = sqlite3_errmsg(handle);
  const int system_code = sqlite3_system_errno(handle);
  if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && system_code != 0) {
    message += " (" + std::generic_category().message(system_code) + ")";
  }
  throw error(code, message);
}

}  // namespace

error error::corruption(const std::string& message) {
  return {SQLITE_CORRUPT, message};
}

bool error::is_corruption() const {
  return code_ == SQLITE_CORRUPT || code_ == SQLITE_NOTADB;
}

bool error::is_read_only() const {
  return code_ == SQLITE_READONLY;
}

query::~query() {
  sqlite3_reset(statement_);
}

query& query::bind(std::int64_t value) {
  check(sqlite3_bind_int64(statement_, ++bound_, value), sqlite3_db_handle(statement_));
  return *this;
}

query& query::bind(std::string_view value) {
  // A null pointer would bind NULL and not the empty string.
  check(sqlite3_bind_text64(statement_, ++bound_, value.empty() ? "" : value.begin(), value.size(),
                            SQLITE_STATIC, SQLITE_UTF8),
        sqlite3_db_handle(statement_));
  return *this;
}

bool query::step() {
  const int code = sqlite3_step(statement_);
  check(code, sqlite3_db_handle(statement_));
  return code == SQLITE_ROW;
}

std::int64_t query::integer(int column) const {
  return sqlite3_column_int64(statement_, column);
}

std::string query::text(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  const auto size = static_cast<std::size_t>(sqlite3_column_bytes(statement_, column));
  return size == 0 ? std::string() : std::string(bytes, size);
}

void connection::closer::operator()(sqlite3* handle) const {
  sqlite3_close(handle);
}

void connection::closer::operator()(sqlite3_stmt* handle) const {
  sqlite3_finalize(handle);
}

connection::connection(const std::filesystem::path& file, bool read_only) {
  // Its count of allocated memory takes a lock for every allocation.
  [[maybe_unused]] static const int configured = sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
  const int mode = read_only ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  sqlite3* opened = nullptr;
  const int code = sqlite3_open_v2(file.c_str(), &opened, mode | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(opened);
  check(code, opened);
  sqlite3_busy_timeout(opened, busy_timeout_ms);
}

query connection::prepare(std::string_view statement) {
  auto found = statements_.find(statement);
  if (found == statements_.end()) {
    sqlite3_stmt* prepared = nullptr;
    check(sqlite3_prepare_v2(handle_.get(), statement.data(), static_cast<int>(statement.size()),
                             &prepared, nullptr),
          handle_.get());
    found = statements_.emplace(statement, prepared).first;
  }
  return query(found->second.get());
}

void connection::execute_script(const std::string& statements) {
  check(sqlite3_exec(handle_.get(), statements.c_str(), nullptr, nullptr, nullptr), handle_.get());
}

void connection::drop_cache() noexcept {
  sqlite3_db_release_memory(handle_.get());
}

void connection::copy_to(const std::filesystem::path& file) {
  const connection copy(file, false);
  auto* copying = sqlite3_backup_init(copy.handle_.get(), "main", handle_.get(), "main");
  const int code =
      copying == nullptr ? sqlite3_errcode(copy.handle_.get()) : sqlite3_backup_step(copying, -1);
  sqlite3_backup_finish(copying);
  if (code != SQLITE_DONE) {
    throw error(code, sqlite3_errstr(code));
  }
}

void connection::set_checkpoint_on_close(bool on) {
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, on ? 0 : 1, nullptr);
}

void connection::roll_back() {
  // It may fail because SQLite has rolled back already, as it does when the disk is full.
  sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

}  // namespace hambridge::host::sql
