#include "journal/format.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/endian/conversion.hpp>
#include <cstring>
#include <fstream>

namespace hambridge::host {
namespace {

constexpr std::int64_t application_id = 0x48414D42;  // "HAMB"

constexpr std::array<std::string_view, 3> migrations{
    R"(
  CREATE TABLE records (
    sequence INTEGER PRIMARY KEY,
    id       TEXT NOT NULL,
    time_ms  INTEGER NOT NULL,
    station  TEXT NOT NULL,
    source   TEXT NOT NULL,
    type     TEXT NOT NULL,
    peer     TEXT NOT NULL COLLATE NOCASE,
    fields   TEXT NOT NULL,
    audience TEXT NOT NULL,
    reply_to TEXT NOT NULL);
  CREATE INDEX records_by_time ON records (time_ms);
  CREATE INDEX records_by_type ON records (type);
  CREATE INDEX records_by_peer ON records (peer);
  CREATE TABLE cursors (consumer TEXT PRIMARY KEY, sequence INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE store (
    owner TEXT NOT NULL,
    key   TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (owner, key)) WITHOUT ROWID;
)",
    "ALTER TABLE records ADD COLUMN via TEXT NOT NULL DEFAULT ''",
    // Where the stamp is 0, the time serves as one. A transit of -1 is unknown.
    "ALTER TABLE records ADD COLUMN stamp_ms INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE records ADD COLUMN transit_ms INTEGER NOT NULL DEFAULT 0"};

void refuse_if_newer(std::int64_t version, migration_steps steps) {
  if (std::cmp_greater(version, steps.size())) {
    throw foreign_database(fmt::format(
        "it has format version {}, from a newer hambridge, and this one reads up to version {}; "
        "upgrade hambridge, or choose another data_dir",
        version, steps.size()));
  }
}

}  // namespace

migration_steps released_migrations() {
  return migrations;
}

void check_header(const std::filesystem::path& file, migration_steps steps) {
  constexpr std::size_t user_version_offset = 60;
  constexpr std::size_t application_id_offset = 68;
  std::array<char, 72> header{};
  std::ifstream(file, std::ios::binary).read(header.data(), header.size());
  const auto word_at = [&](std::size_t offset) {
    std::int32_t word = 0;
    std::memcpy(&word, &header.at(offset), sizeof word);
    return boost::endian::big_to_native(word);
  };
  if (word_at(application_id_offset) == application_id) {
    refuse_if_newer(word_at(user_version_offset), steps);
  }
}

std::size_t check_version(sql::connection& db, migration_steps steps) {
  const auto version = db.run("PRAGMA user_version");
  if (db.run("PRAGMA application_id") != application_id || version < 0) {
    if (version != 0 || db.run("SELECT count(*) FROM sqlite_schema") != 0) {
      throw foreign_database("it is another program's database; choose another data_dir");
    }
  }
  refuse_if_newer(version, steps);
  return static_cast<std::size_t>(version);
}

void migrate(sql::connection& db, migration_steps steps) {
  const auto version = check_version(db, steps);
  if (version == steps.size()) {
    return;
  }
  db.transaction([&] {
    for (const auto step : steps.subspan(version)) {
      db.execute_script(std::string(step));
    }
    db.execute_script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                  application_id, steps.size()));
  });
}

}  // namespace hambridge::host
