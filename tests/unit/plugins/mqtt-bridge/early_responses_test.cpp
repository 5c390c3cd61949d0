#include "mqtt-bridge/early_responses.hpp"

#include "support.hpp"

namespace hambridge::test {
namespace {

using progress = mqtt_bridge::early_responses::progress;

class mqtt_early_response : public ::testing::Test {
 protected:
  mqtt_early_response() {
    early.add(std::make_shared<record>(record{.sequence = 7}));
    early.take();
  }

  mqtt_bridge::early_responses early;
};

TEST_F(mqtt_early_response, is_passed_over_in_the_journal_only_once_the_broker_has_it) {
  EXPECT_EQ(early.take(), nullptr);
  EXPECT_EQ(early.reach(6), progress::not_sent);
  EXPECT_EQ(early.reach(7), progress::under_way);
  early.answered(7, true);
  EXPECT_EQ(early.reach(7), progress::published);
}

TEST_F(mqtt_early_response, takes_its_turn_if_it_is_refused) {
  early.answered(7, false);
  EXPECT_EQ(early.reach(7), progress::not_sent);
}

TEST_F(mqtt_early_response, goes_ahead_once_more_after_a_lost_connection) {
  early.connection_lost();
  EXPECT_NE(early.take(), nullptr);
  early.connection_lost();
  EXPECT_EQ(early.take(), nullptr);
  EXPECT_EQ(early.reach(7), progress::not_sent);
}

}  // namespace
}  // namespace hambridge::test
