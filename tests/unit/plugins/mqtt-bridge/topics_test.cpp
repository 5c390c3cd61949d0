#include "mqtt-bridge/topics.hpp"

#include "mqtt-bridge/settings.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

TEST(mqtt_topics, have_one_level_for_the_callsign) {
  EXPECT_EQ(mqtt_bridge::default_prefix("N0AAA/P B"), "hambridge/N0AAA-P-B");
}

TEST(mqtt_topics, name_requests_under_our_prefix_only) {
  const mqtt_bridge::topics ours("a/b");
  EXPECT_EQ(ours.parse_request("a/b/dv/request/send"), (mqtt_bridge::request_name{"dv", "send"}));
  for (const auto* other :
       {"a/bc/dv/request/send", "a/b/dv/response/send", "a/b/dv/request/send/x"}) {
    EXPECT_EQ(ours.parse_request(other), std::nullopt) << other;
  }
}

TEST(mqtt_topics, for_responses_cannot_forge_ours_or_anger_the_broker) {
  const mqtt_bridge::topics ours("p");
  for (const auto* good : {"client/42", "p/replies/42", "p/dv/response/send"}) {
    EXPECT_TRUE(ours.may_respond_to(good, {"dv"})) << good;
  }
  for (const auto* bad : {"p/status", "p/dv/text", "p/dv/request/send", "a/#", "a/+", "$SYS/x",
                          "a\x01", "a\xFF", ""}) {
    EXPECT_FALSE(ours.may_respond_to(bad, {"dv"})) << bad;
  }
}

TEST(broker_urls, have_the_usual_ports) {
  EXPECT_EQ(to_string(*mqtt_bridge::parse_broker_url("MQTT://hub/")), "mqtt://hub:1883");
  EXPECT_EQ(to_string(*mqtt_bridge::parse_broker_url("ssl://[::1]")), "mqtts://[::1]:8883");
  for (const auto* wrong :
       {"hub:1883", "http://hub", "mqtt://", "mqtt://u:p@hub", "mqtt://hub/x"}) {
    EXPECT_FALSE(mqtt_bridge::parse_broker_url(wrong)) << wrong;
  }
}

}  // namespace
}  // namespace hambridge::test
