#include "mqtt-bridge/connection_watch.hpp"

#include "support.hpp"

namespace hambridge::test {
namespace {

class mqtt_watch : public ::testing::Test {
 protected:
  time_point start{1h};
  mqtt_bridge::traffic_times seen{.last_sent = start, .last_heard = start, .round_trip = 300ms};
  mqtt_bridge::connection_watch watch{40s, 10};
};

TEST_F(mqtt_watch, leaves_an_idle_link_to_the_ping_and_steps_in_before_the_broker_gives_up) {
  EXPECT_EQ(watch.nudge_due(seen), start + 50s);
  seen.last_heard += 30s;
  EXPECT_EQ(watch.nudge_due(seen), start + 50s);
  EXPECT_EQ(watch.dead_at(seen), start + 110s);
}

TEST_F(mqtt_watch, nudges_after_four_round_trips_without_an_answer_and_then_ever_more_seldom) {
  watch.asked(2, start + 10s);
  EXPECT_EQ(watch.nudge_due(seen), start + 11200ms);
  watch.nudged(start + 12s);
  EXPECT_EQ(watch.nudge_due(seen), start + 14400ms);
  watch.answered();
  EXPECT_EQ(watch.nudge_due(seen), start + 13200ms);
  watch.answered();
  EXPECT_EQ(watch.nudge_due(seen), start + 62s);
}

TEST_F(mqtt_watch, lets_answers_gather_only_in_a_backlog_that_is_moving) {
  watch.asked(84, start);
  EXPECT_EQ(watch.bytes_worth_waking_for(), 1);
  watch.asked(100, start);
  EXPECT_EQ(watch.bytes_worth_waking_for(), 40);
  watch.nudged(start + 1s);
  EXPECT_EQ(watch.bytes_worth_waking_for(), 1);
}

}  // namespace
}  // namespace hambridge::test
