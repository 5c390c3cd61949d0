#include "mqtt-bridge/negotiation.hpp"

#include "mqtt-bridge/reason_codes.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

using mqtt_bridge::negotiation;

TEST(mqtt_negotiation, falls_back_at_once_when_the_version_is_refused_in_so_many_words) {
  for (const int code : {1, 2, 0x84}) {
    negotiation talks({}, true);
    EXPECT_TRUE(talks.refused(code));
    EXPECT_FALSE(talks.offer().version5);
    EXPECT_FALSE(talks.accepted());
  }
}

TEST(mqtt_negotiation, believes_a_hang_up_only_once_the_broker_has_shown_that_it_is_up) {
  negotiation talks({}, true);
  EXPECT_TRUE(talks.hung_up());
  EXPECT_FALSE(talks.offer().version5);
  EXPECT_TRUE(talks.accepted());
  EXPECT_TRUE(talks.offer().version5);
  EXPECT_TRUE(talks.hung_up());
  EXPECT_FALSE(talks.offer().version5);
  EXPECT_FALSE(talks.accepted());
}

TEST(mqtt_negotiation, keeps_a_version_that_the_user_chose) {
  negotiation talks({}, false);
  EXPECT_FALSE(talks.refused(1));
  EXPECT_FALSE(talks.hung_up());
  EXPECT_TRUE(talks.offer().version5);
}

TEST(mqtt_negotiation, ends_whatever_the_broker_answers) {
  for (int code = 1; code < 256; ++code) {
    negotiation talks({}, true);
    talks.refused(code);
    EXPECT_FALSE(talks.refused(code)) << code;
  }
}

TEST(mqtt_reason_codes, are_all_put_into_words) {
  for (int code = 0; code <= 0xA2; code = code == 5 ? 0x80 : code + 1) {
    EXPECT_THAT(mqtt_bridge::words_of(code), ::testing::MatchesRegex("[a-z -]+")) << code;
  }
  EXPECT_EQ(mqtt_bridge::explain_refusal(3, false),
            "it refused the connection: server unavailable");
  EXPECT_EQ(mqtt_bridge::words_of(0xF0), "a reason that MQTT does not define, 240");
}

}  // namespace
}  // namespace hambridge::test
