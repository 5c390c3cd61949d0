#include "mqtt-bridge/contact_log.hpp"

#include "hambridge/testing/sandbox.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

class held_request : public ::testing::Test {
 protected:
  void restart(std::optional<duration> session_expiry, const std::string& boot = "a") {
    log.emplace(clock, saved, boot, 30s);
    log->connected(session_expiry);
  }
  void go_online() {
    restart(5min);
    log->caught_up();
  }

  testing::manual_scheduler clock;
  testing::memory_store saved{clock};
  std::optional<mqtt_bridge::contact_log> log;
};

TEST_F(held_request, is_as_old_as_the_outage_until_the_broker_has_caught_up) {
  go_online();
  EXPECT_EQ(log->age_bound(), 0s);
  clock.advance(1h);
  log->heard_from_broker(false);
  clock.advance(10s);
  log->disconnected(false);
  clock.advance(20s);
  log->connected(5min);
  EXPECT_EQ(log->age_bound(), 30s);
  log->caught_up();
  EXPECT_EQ(log->age_bound(), 0s);
}

TEST_F(held_request, may_be_from_before_a_silent_loss_was_noticed) {
  go_online();
  clock.advance(1h);
  log->disconnected(false);
  EXPECT_EQ(log->age_bound(), 75s);
}

TEST_F(held_request, keeps_ageing_through_a_connection_that_did_not_catch_up) {
  go_online();
  log->disconnected(true);
  clock.advance(1h);
  log->connected(5min);
  log->disconnected(true);
  EXPECT_EQ(log->age_bound(), 1h);
}

TEST_F(held_request, is_dated_exactly_across_an_orderly_restart) {
  go_online();
  clock.advance(1h);
  log->disconnected(true);
  clock.advance(20min);
  restart(5min);
  EXPECT_EQ(log->age_bound(), 20min);
}

TEST_F(held_request, after_a_crash_is_bounded_by_the_session_on_mqtt_5_only) {
  go_online();
  clock.advance(1h);
  restart(5min);
  EXPECT_EQ(log->age_bound(), 5min + 45s);
  restart({});
  EXPECT_EQ(log->age_bound(), 1h);
  restart({}, "another boot");
  EXPECT_EQ(log->age_bound(), max_expires);
}

TEST_F(held_request, is_not_bounded_by_mqtt_5_if_the_session_was_last_used_with_3_1_1) {
  restart({});
  log->caught_up();
  clock.advance(1h);
  restart(5min, "another boot");
  EXPECT_EQ(log->age_bound(), max_expires);
}

}  // namespace
}  // namespace hambridge::test
