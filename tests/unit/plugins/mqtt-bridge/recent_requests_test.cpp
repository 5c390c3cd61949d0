#include "mqtt-bridge/recent_requests.hpp"

#include "hambridge/testing/sandbox.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

class mqtt_recent_requests : public ::testing::Test {
 protected:
  testing::manual_scheduler clock;
  testing::memory_store saved{clock};
  mqtt_bridge::recent_requests recent{clock, saved, 75s};
};

TEST_F(mqtt_recent_requests, are_forgotten_once_the_connection_has_outlived_the_doubt) {
  recent.add(1);
  clock.advance(60s);
  recent.add(2);
  clock.advance(20s);
  const mqtt_bridge::recent_requests after_a_crash(clock, saved, 75s);
  EXPECT_FALSE(after_a_crash.has(1));
  EXPECT_TRUE(after_a_crash.has(2));
}

TEST_F(mqtt_recent_requests, are_kept_through_an_outage_until_the_broker_has_caught_up) {
  recent.add(1);
  recent.disconnected();
  clock.advance(1h);
  EXPECT_TRUE(recent.has(1));
  recent.caught_up();
  EXPECT_FALSE(recent.has(1));
}

}  // namespace
}  // namespace hambridge::test
