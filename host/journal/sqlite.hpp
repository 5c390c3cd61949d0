#pragma once

// Ownership and error handling for SQLite's C interface.

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace hambridge::host::sql {

class error : public std::runtime_error {
 public:
  error(int code, const std::string& message) : std::runtime_error(message), code_(code) {}

  static error corruption(const std::string& message);

  [[nodiscard]] bool is_corruption() const;
  [[nodiscard]] bool is_read_only() const;

 private:
  int code_;
};

/// One run of a prepared statement. Bound text must outlive it.
class query {
 public:
  explicit query(sqlite3_stmt* statement) : statement_(statement) {}
  ~query();
  query(const query&) = delete;
  query& operator=(const query&) = delete;

  query& bind(std::int64_t value);
  query& bind(std::string_view value);
  /// True while there is a row.
  bool step();
  [[nodiscard]] std::int64_t integer(int column) const;
  [[nodiscard]] std::string text(int column) const;

 private:
  sqlite3_stmt* statement_;
  int bound_ = 0;
};

class connection {
 public:
  connection(const std::filesystem::path& file, bool read_only);

  /// Prepares `statement` on first use, and keeps it.
  query prepare(std::string_view statement);
  void execute_script(const std::string& statements);
  void drop_cache() noexcept;

  /// Runs a statement, and returns the first column of its first row, or 0.
  template <class... Values>
  std::int64_t run(std::string_view statement, const Values&... values) {
    query running = prepare(statement);
    (running.bind(values), ...);
    return running.step() ? running.integer(0) : 0;
  }

  /// Runs `work` in a transaction, which an exception rolls back.
  template <class Work>
  void transaction(Work work) {
    run("BEGIN IMMEDIATE");
    try {
      work();
      run("COMMIT");
    } catch (...) {
      roll_back();
      throw;
    }
  }

  /// Writes the database as it is at one moment to a new file. Writers are not held up.
  void copy_to(const std::filesystem::path& file);
  /// Closing normally folds the write-ahead log into the file, which changes the file.
  void set_checkpoint_on_close(bool on);

 private:
  struct closer {
    void operator()(sqlite3* handle) const;
    void operator()(sqlite3_stmt* handle) const;
  };

  void roll_back();

  std::unique_ptr<sqlite3, closer> handle_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, closer>, std::less<>> statements_;
};

}  // namespace hambridge::host::sql
