#include "mqtt-bridge/publish_window.hpp"

#include "support.hpp"

namespace hambridge::test {
namespace {

class mqtt_window : public ::testing::Test {
 protected:
  std::uint64_t add(std::int64_t sequence) { return window.add({.sequence = sequence}).token; }

  mqtt_bridge::publish_window window;
};

TEST_F(mqtt_window, moves_the_cursor_only_past_an_unbroken_run) {
  const auto first = add(1);
  const auto second = add(2);
  window.skip(3);
  window.acknowledge(second);
  EXPECT_EQ(window.take_progress(), std::nullopt);
  window.acknowledge(first);
  EXPECT_EQ(window.take_progress(), 3);
}

TEST_F(mqtt_window, keeps_a_refused_event_until_it_is_accepted) {
  const auto event = add(1);
  const auto notice = add(0);
  window.refuse(event);
  window.refuse(notice);
  ASSERT_EQ(window.retry().size(), 1);
  window.refuse(event);
  ASSERT_EQ(window.retry().size(), 1);
  EXPECT_NE(window.refused(), nullptr);
  window.acknowledge(event);
  EXPECT_EQ(window.refused(), nullptr);
  EXPECT_EQ(window.take_progress(), 1);
}

TEST_F(mqtt_window, ignores_an_answer_from_an_earlier_connection) {
  const auto old = add(1);
  window.reset();
  add(1);
  EXPECT_FALSE(window.acknowledge(old));
  EXPECT_EQ(window.take_progress(), std::nullopt);
}

}  // namespace
}  // namespace hambridge::test
