#pragma once

// The database's format: its version, and the steps from each version to the next.

#include <span>
#include <string_view>

#include "journal/sqlite.hpp"

namespace hambridge::host {

/// A database that must be left untouched: it is from a newer version, or not ours.
class foreign_database : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Step N takes a database from version N to N + 1, so their number is the current version.
using migration_steps = std::span<const std::string_view>;

/// A released step is never edited: a change of format adds one.
migration_steps released_migrations();

/// Refuses a foreign database by its first bytes. SQLite would create files beside it.
void check_header(const std::filesystem::path& file, migration_steps steps);

/// The version of an open database, 0 if it is empty. Throws `foreign_database`.
std::size_t check_version(sql::connection& db, migration_steps steps);

/// Takes the database to the current version, in one transaction.
void migrate(sql::connection& db, migration_steps steps);

}  // namespace hambridge::host
