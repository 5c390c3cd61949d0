#include "host/station.hpp"

namespace hambridge::test {
namespace {

class journalling : public station {
 protected:
  std::vector<std::string> history(history_query query) {
    std::vector<std::string> texts;
    for (const auto& each : history_of(std::move(query))) {
      texts.push_back(json::parse(each->fields).value("text", each->type));
    }
    return texts;
  }

  void acknowledge(int count) {
    journal->rewind();
    while (count > 0) {
      if (const auto next = journal->next()) {
        journal->acknowledge(next->sequence);
        --count;
      } else {
        settle();
      }
    }
    settle();
  }

  void hear_many(int first, int count) {
    for (int i = first; i < first + count; ++i) {
      radio.port->receive(frame_of(std::to_string(i) + std::string(1000, ' ')), 0);
      if (i % 50 == 0) {
        settle();
      }
    }
    settle();
  }
};

TEST_F(journalling, gives_a_consumer_again_what_it_has_not_acknowledged) {
  start();
  hear("one");
  hear("two");
  acknowledge(1);
  const auto before = records();
  crash_and_restart();
  ASSERT_EQ(before.size(), 1);
  EXPECT_EQ(before[0]["text"], "two");
  EXPECT_EQ(records(), before);
}

TEST_F(journalling, shows_a_response_out_of_its_turn_once_and_again_in_its_turn) {
  start();
  hear("backlog");
  probe->refuse({.target = "dv", .name = "send", .id = "a", .reply_to = ""}, invalid("no"));
  settle();
  const auto early = journal->next_response();
  ASSERT_NE(early, nullptr);
  EXPECT_EQ(early->id, "a");
  EXPECT_EQ(journal->next_response(), nullptr);
  EXPECT_EQ(journal->next()->type, "text");
  EXPECT_EQ(journal->next(), early);
}

TEST_F(journalling, shows_only_the_last_responses_of_a_flood_and_none_that_has_had_its_turn) {
  start();
  for (int i = 0; i < 300; ++i) {
    probe->refuse({.id = std::to_string(i), .reply_to = ""}, invalid("no"));
  }
  settle();
  EXPECT_EQ(journal->next_response()->id, "44");
  acknowledge(299);
  EXPECT_EQ(journal->next_response()->id, "299");
}

TEST_F(journalling, starts_a_new_consumer_at_the_end_and_keeps_responses_private) {
  start();
  hear("old");
  feed* other = nullptr;
  add("other", {.durable = true}, [&](context& host) { other = &host.follow([] {}); });
  crash_and_restart();
  send("bad", {.fields = {{"text", ""}}});
  hear("new");
  EXPECT_THAT(other->next()->fields, HasSubstr("new"));
  EXPECT_EQ(other->next(), nullptr);
}

TEST_F(journalling, keeps_each_plugins_store_apart_and_bounded) {
  start();
  EXPECT_TRUE(probe->store().put("box/a", {{"n", 1}}));
  probe->store().put("box/b", 2);
  probe->store().put("other", 3);
  radio.host->store().put("box/c", 4);
  settle();
  probe->store().erase("box/b");
  EXPECT_FALSE(probe->store().put("box/a", std::string(max_store_bytes, 'x')));
  settle();
  crash_and_restart();
  EXPECT_THAT(probe->store().keys("box/"), ElementsAre("box/a"));
  EXPECT_EQ(to_text(*probe->store().get("box/a")), R"({"n":1})");
  EXPECT_EQ(probe->store().get("box/c"), std::nullopt);
}

TEST_F(journalling, finds_history_by_time_type_and_station) {
  start();
  hear("early");
  pass(1h, 1h);
  const auto middle = clock->wall_now();
  send("out");
  radio.port->receive(dvtext::encode_text({.from = "N0BBB", .text = "late"}), 0);
  clock->run();
  EXPECT_THAT(history({}), ElementsAre("late", "transmitted", "early"));
  EXPECT_THAT(history({.since = middle, .type = "text"}), ElementsAre("late"));
  EXPECT_THAT(history({.until = middle}), ElementsAre("early"));
  EXPECT_THAT(history({.peer = "n0aaa"}), ElementsAre("early"));
  EXPECT_THAT(history({.station = "N0CALL", .limit = 1}), ElementsAre("late"));
  EXPECT_THAT(history({.station = "N0XXX"}), IsEmpty());
}

TEST_F(journalling, removes_old_events_only_once_they_are_delivered) {
  start();
  hear("delivered");
  hear("undelivered");
  acknowledge(1);
  pass(25h, 25h);
  hear("new");
  EXPECT_THAT(history({}), ElementsAre("new", "undelivered"));
}

TEST_F(journalling, at_its_size_limit_drops_undelivered_events_last_and_counts_them) {
  configured.journal.max_bytes = 1 << 20;
  start();
  hear_many(0, 500);
  acknowledge(500);
  hear_many(500, 500);
  EXPECT_EQ(records().size(), 500);
  EXPECT_FALSE(health_of("host")["counters"].contains("lost_to_retention"));

  hear_many(1000, 1000);
  const auto lost = health_of("host")["counters"]["lost_to_retention"].get<std::size_t>();
  const auto left = records();
  EXPECT_EQ(left.size() + lost, 1500);
  EXPECT_THAT(left.front().value("text", ""), ::testing::StartsWith(std::to_string(500 + lost)));
}

TEST_F(journalling, works_from_memory_until_the_folder_can_be_made) {
  const auto obstacle = folder.path() / "mount";
  const auto away = folder.path() / "away";
  configured.data_dir = obstacle / "data";
  start();
  hear("on disk");
  running.reset();
  rename(obstacle, away);
  std::ofstream(obstacle) << "a file in the way";
  crash_and_restart();

  hear("in memory");
  send("refused");
  EXPECT_EQ(health_of("host")["up"], false);
  EXPECT_THAT(answers("refused"), ElementsAre("storage"));
  EXPECT_EQ(records_with("type", "text").size(), 1);

  remove(obstacle);
  rename(away, obstacle);
  ASSERT_TRUE(clock->run_until([&] {
    clock->advance(host::journal::retry_time);
    return published_health("host")["up"] == true;
  }));
  crash_and_restart();
  const auto texts = records_with("type", "text");
  ASSERT_EQ(texts.size(), 2);
  EXPECT_EQ(texts[0]["text"], "on disk");
  EXPECT_EQ(texts[1]["text"], "in memory");
}

TEST(journal_memory, is_bounded_and_counts_only_undelivered_losses) {
  host::journal_tail tail;
  std::int64_t lost = 0;
  for (int i = 0; i < 100; ++i) {
    tail.append({.fields = std::string(1 << 20, 'x')});
    lost += tail.trim(10);
  }
  EXPECT_LE(tail.unsaved_bytes(), host::journal_tail::max_unsaved_bytes);
  EXPECT_EQ(lost + 10 + std::ssize(tail.unsaved()), 100);
}

TEST_F(journalling, has_its_whole_size_beside_the_stores) {
  configured.journal.max_bytes = 2 << 20;
  start();
  for (int number = 0; number < 450; ++number) {
    probe->store().put(std::to_string(number), std::string(9000, 'x'));
  }
  hear_many(0, 500);
  crash_and_restart();
  hear_many(500, 500);
  EXPECT_EQ(history({.limit = 1000}).size(), 1000U);
}

TEST_F(journalling, removes_no_more_large_events_than_it_must) {
  context* source = nullptr;
  add("source", {.events = dvtext::describe().events}, [&](context& host) { source = &host; });
  configured.journal.max_bytes = 2 << 20;
  start();
  for (int count = 0; count < 140; ++count) {
    source->publish(text_message{.text = std::string(16'000, 'x')});
    settle();
  }
  EXPECT_GT(history({.limit = 1000}).size(), 110U);
}

TEST_F(journalling, keeps_a_long_stored_value_as_it_was) {
  start();
  const json form{{"text", std::string(5000, 'x') + "\u00FC"}};
  probe->store().put("form", form);
  EXPECT_EQ(probe->store().get("form"), form);
  settle();
  crash_and_restart();
  EXPECT_EQ(probe->store().get("form"), form);
}

}  // namespace
}  // namespace hambridge::test
