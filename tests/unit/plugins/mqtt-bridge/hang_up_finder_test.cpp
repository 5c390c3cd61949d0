#include "mqtt-bridge/hang_up_finder.hpp"

#include "support.hpp"

namespace hambridge::test {
namespace {

using mqtt_bridge::outgoing;
using finding = mqtt_bridge::hang_up_finder::finding;

class mqtt_hang_up : public ::testing::Test {
 protected:
  /// Has the broker take the little padding, and returns the large.
  outgoing large_padding(const std::string& topic = "p/club/marker") {
    finder.passed(finder.padding_for(form, topic), true);
    return finder.padding_for(form, topic);
  }

  outgoing text{.topic = "p/dv/text", .payload = "{}", .id = "a", .sequence = 1};
  outgoing form{.topic = "p/hf/form", .payload = std::string(5000, ' '), .id = "b", .sequence = 2};
  mqtt_bridge::hang_up_finder finder;
};

TEST_F(mqtt_hang_up, with_nothing_under_way_blames_nothing) {
  EXPECT_EQ(finder.hung_up({}), finding::nothing);
  EXPECT_FALSE(finder.wants_one_at_a_time());
}

TEST_F(mqtt_hang_up, makes_messages_go_alone_until_those_under_way_have_passed) {
  finder.hung_up({text, form});
  for (const auto& each : {text, form}) {
    finder.reached_journal();
    EXPECT_TRUE(finder.wants_one_at_a_time());
    EXPECT_FALSE(finder.pause_before_padding(each));
    finder.passed(each, true);
  }
  finder.reached_journal();
  EXPECT_FALSE(finder.wants_one_at_a_time());
}

TEST_F(mqtt_hang_up, on_a_message_and_twice_on_its_padding_sets_that_one_aside) {
  EXPECT_EQ(finder.hung_up({form}), finding::nothing);
  EXPECT_EQ(finder.pause_before_padding(form), 500ms);
  EXPECT_EQ(finder.hung_up({large_padding()}), finding::same_message);
  EXPECT_EQ(finder.pause_before_padding(form), 1s);
  EXPECT_FALSE(finder.is_too_large(form));
  EXPECT_EQ(finder.hung_up({large_padding()}), finding::too_large);
  EXPECT_TRUE(finder.is_too_large(form));
  form.id = "c";
  EXPECT_FALSE(finder.is_too_large(form));
}

TEST_F(mqtt_hang_up, never_sets_aside_a_message_whose_size_the_broker_takes) {
  finder.hung_up({form});
  finder.passed(large_padding(), true);
  for (int i = 0; i < 5; ++i) {
    EXPECT_FALSE(finder.pause_before_padding(form));
    EXPECT_EQ(finder.hung_up({form}), finding::same_message);
  }
  EXPECT_FALSE(finder.is_too_large(form));
  EXPECT_EQ(finder.refused_topic(), "p/hf/form");
  finder.passed(form, true);
  EXPECT_EQ(finder.refused_topic(), std::nullopt);
}

TEST_F(mqtt_hang_up, on_everything_sets_nothing_aside) {
  for (int i = 0; i < 100; ++i) {
    finder.hung_up({finder.pause_before_padding(form) ? finder.padding_for(form, "m") : form});
    EXPECT_FALSE(finder.is_too_large(form));
  }
  EXPECT_EQ(finder.refused_topic(), "p/hf/form");
}

TEST_F(mqtt_hang_up, is_tested_with_json_that_is_as_large_by_either_measure) {
  for (const auto* topic : {"p", "a/much/longer/topic/than/the/models"}) {
    finder.forget();
    finder.hung_up({form});
    const auto padding = large_padding(topic);
    EXPECT_GE(padding.size(), form.size());
    EXPECT_GE(padding.payload.size(), form.payload.size());
    EXPECT_TRUE(json::accept(padding.payload));
  }
}

}  // namespace
}  // namespace hambridge::test
