#include "journal/database.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

class database_format : public ::testing::Test {
 protected:
  database_format() { copy_file("tests/data/journal-v1.sqlite3", file); }

  void upgrade_with(std::string_view step) {
    std::vector steps(host::released_migrations().begin(), host::released_migrations().end());
    steps.push_back(step);
    const host::database upgraded(file, host::database::access::write, steps);
  }

  std::int64_t ask(const char* statement) {
    return host::sql::connection(file, false).run(statement);
  }

  scratch_folder folder;
  std::filesystem::path file = folder.path() / "journal.sqlite3";
};

TEST_F(database_format, takes_each_step_once_and_keeps_the_data) {
  const auto records = ask("SELECT count(*) FROM records");
  ASSERT_GT(records, 0);
  upgrade_with("ALTER TABLE records ADD COLUMN extra INTEGER DEFAULT 1");
  upgrade_with("ALTER TABLE records ADD COLUMN extra INTEGER DEFAULT 1");
  EXPECT_EQ(ask("SELECT sum(extra) FROM records"), records);
  EXPECT_EQ(ask("PRAGMA user_version"), std::ssize(host::released_migrations()) + 1);
}

TEST_F(database_format, is_left_as_it_was_by_a_step_that_fails) {
  EXPECT_THROW(upgrade_with("DELETE FROM records; NOT SQL"), host::sql::error);
  EXPECT_GT(ask("SELECT count(*) FROM records"), 0);
  EXPECT_EQ(ask("PRAGMA user_version"), 1);
}

TEST_F(database_format, from_the_future_is_refused_even_if_only_its_log_says_so) {
  {
    host::sql::connection newer(file, false);
    newer.execute_script("PRAGMA user_version = 99");
    newer.set_checkpoint_on_close(false);
  }
  const auto before = contents_of(file) + contents_of(file.string() + "-wal");
  EXPECT_THROW(host::database(file, host::database::access::write), host::foreign_database);
  EXPECT_EQ(contents_of(file) + contents_of(file.string() + "-wal"), before);
}

TEST_F(database_format, of_another_program_is_refused) {
  remove(file);
  ask("CREATE TABLE contacts (name)");
  const auto before = contents_of(file);
  EXPECT_THROW(host::database(file, host::database::access::write), host::foreign_database);
  EXPECT_EQ(contents_of(file), before);
}

}  // namespace
}  // namespace hambridge::test
