#include "host/station.hpp"

namespace hambridge::test {
namespace {

using std::chrono::days;

class ages : public station {
 protected:
  /// Retention spares what a consumer has not had, and runs in a commit.
  std::vector<record_ptr> texts_kept() {
    std::ignore = records();
    journal->acknowledge(std::numeric_limits<std::int64_t>::max());
    pass(1s);
    return history_of({.type = "text"});
  }
};

TEST_F(ages, a_step_of_the_calendar_removes_nothing_and_corrects_the_times) {
  clock_is_set = false;
  start();
  hear("before");
  send("sent");
  const auto heard = clock->wall_now();
  step_calendar(days(100));
  crash_and_restart();
  ASSERT_EQ(texts_kept().size(), 1U);
  EXPECT_EQ(texts_kept()[0]->time, heard + days(100));
  const auto logged = history_of({.since = heard + days(99), .type = "transmitted"});
  EXPECT_EQ(json::parse(logged.at(0)->fields)["started"], format_time(heard + days(100)));
}

TEST(timeline, still_owes_a_correction_when_the_calendar_steps_before_it_is_written) {
  testing::manual_scheduler clock;
  bool is_set = false;
  host::timeline ages(clock, {"boot", [&] { return is_set; }});
  clock.set_wall_clock(clock.wall_now() + 5min);
  is_set = true;
  ages.look(7);
  const auto right = ages.next_correction(100).value().calendar;
  clock.set_wall_clock(clock.wall_now() + days(100));
  is_set = false;
  ages.look(9);
  for (const std::int64_t up_to : {7, 3}) {
    const auto owed = ages.next_correction(4).value();
    EXPECT_EQ(owed.up_to, up_to);
    EXPECT_EQ(owed.calendar, right);
    ages.corrected(owed);
  }
  EXPECT_FALSE(ages.next_correction(4));
}

TEST(timeline, does_not_age_what_was_stamped_by_a_slow_calendar_before_the_disk_could_be_read) {
  testing::manual_scheduler clock;
  const host::boot_facts boot{"boot", [] { return false; }};
  const host::timeline on_disk(clock, boot);
  clock.set_wall_clock(clock.wall_now() - days(100));
  host::timeline ages(clock, boot);
  const auto stored = ages.now();
  clock.advance(20s);
  const auto last = ages.now();
  ages.restore({.boots = on_disk.boots()});
  ages.note_late_restore(last);
  EXPECT_EQ(ages.age_since(ages.as_restored(stored)), 20s);
  EXPECT_EQ(ages.as_restored(ages.now()), ages.now());
}

TEST_F(ages, more_records_than_one_commit_corrects_are_all_corrected) {
  clock_is_set = false;
  start();
  for (int count = 0; count < 5000; ++count) {
    radio.port->receive(frame_of("x"), 0);
    clock->run();
  }
  settle();
  const auto heard = clock->wall_now();
  step_calendar(-5min, false);
  EXPECT_THAT(history_of({.since = heard - 4min}), IsEmpty());
  EXPECT_EQ(history_of({.after = 0}).at(0)->time, heard - 5min);
}

TEST_F(ages, times_from_a_set_calendar_and_from_another_boot_stay_as_they_are) {
  start();
  hear("right");
  const auto first = clock->wall_now();
  step_calendar(days(7000), false);
  hear("wrong");
  step_calendar(-days(7000));
  cut_power();
  step_calendar(1h);
  const auto texts = texts_kept();
  ASSERT_EQ(texts.size(), 2U);
  EXPECT_EQ(texts[0]->time, first + 10s);
  EXPECT_EQ(texts[1]->time, first);
}

TEST_F(ages, time_without_power_counts_once_set_calendars_show_it) {
  start();
  hear("old");
  const auto stamp = probe->stamp_now();
  cut_power();
  EXPECT_EQ(probe->age_since(stamp), 1h);  // Since boot.
  EXPECT_EQ(texts_kept().size(), 1U);
  step_calendar(days(3));
  EXPECT_EQ(probe->age_since(stamp), days(3) + 11s);
  step_calendar(days(100));
  EXPECT_EQ(probe->age_since(stamp), days(3) + 21s);
  EXPECT_THAT(texts_kept(), IsEmpty());
}

TEST_F(ages, what_a_boot_without_a_set_calendar_heard_is_not_aged_by_the_time_before_it) {
  start();
  cut_power();  // For 100 days, as the next set calendar will show.
  hear("fresh");
  cut_power();
  step_calendar(days(100));
  const auto texts = texts_kept();
  ASSERT_EQ(texts.size(), 1U);
  EXPECT_EQ(probe->age_of(*texts[0]), std::nullopt);
}

TEST_F(ages, a_request_from_before_a_step_outlasts_a_reboot) {
  clock_is_set = radio.plugged_in = false;
  start();
  send("urgent", {.expires = 3h});
  step_calendar(days(40));
  radio.plugged_in = true;
  cut_power();
  step_calendar(2h);
  EXPECT_THAT(answers("urgent"), ElementsAre("queued", "done"));
}

TEST_F(ages, airtime_that_has_left_the_window_does_not_come_back) {
  configured.gate.limits = {.budget = 2s, .window = 2h, .longest = 30s};
  const json long_text{{"text", std::string(128, 'a')}};
  start();
  send("a", {.fields = long_text});
  pass(121min, 121min);
  cut_power();
  send("b", {.fields = long_text});
  EXPECT_THAT(answers("b"), ElementsAre("queued", "done"));
  step_calendar(2h);
  cut_power();
  send("c", {.fields = long_text});
  EXPECT_THAT(answers("c"), ElementsAre("queued"));
  step_calendar(3h);
  EXPECT_THAT(answers("c"), ElementsAre("queued", "done"));
}

}  // namespace
}  // namespace hambridge::test
