#include "mqtt-bridge/send_queue.hpp"

#include "support.hpp"

namespace hambridge::test {
namespace {

class mqtt_send_queue : public ::testing::Test {
 protected:
  void add(std::uint64_t count) {
    for (std::uint64_t token = 0; token < count; ++token) {
      queue.add({{.token = token}});
    }
  }

  void send_what_fits() {
    queue.drain([this](const auto& next) { EXPECT_EQ(next.token, sent++); });
  }

  mqtt_bridge::send_queue queue;
  unsigned sent = 0;
};

TEST_F(mqtt_send_queue, sends_no_more_than_the_broker_grants_and_keeps_the_order) {
  for (const auto& [granted, expected] : {std::pair{65535U, 64}, {20U, 20}, {3U, 3}, {1U, 1}}) {
    queue.set_limit(granted);
    sent = 0;
    add(100);
    unsigned most = 0;
    for (unsigned answered = 0; answered < 100; ++answered) {
      send_what_fits();
      most = std::max(most, sent - answered);
      EXPECT_EQ(queue.answered(answered), answered);
    }
    EXPECT_EQ(sent, 100);
    EXPECT_EQ(most, expected);
  }
}

TEST_F(mqtt_send_queue, takes_answers_in_any_order_and_each_once) {
  add(3);
  send_what_fits();
  EXPECT_EQ(queue.answered(2), 2);
  EXPECT_EQ(queue.answered(2), std::nullopt);
  EXPECT_EQ(queue.answered(0), 0);
}

TEST_F(mqtt_send_queue, gives_the_next_free_place_to_what_is_urgent) {
  queue.set_limit(20);
  add(100);
  send_what_fits();
  queue.add({{.is_urgent = true, .token = 500}, {.is_urgent = true, .token = 501}});
  std::vector<std::uint64_t> next;
  for (unsigned token = 0; token < 3; ++token) {
    queue.answered(token);
    queue.drain([&](const auto& each) { next.push_back(each.token); });
  }
  EXPECT_THAT(next, ::testing::ElementsAre(500, 501));
}

TEST_F(mqtt_send_queue, takes_one_answer_for_all_that_went_before) {
  add(3);
  send_what_fits();
  EXPECT_THAT(queue.answered_up_to(1), ::testing::ElementsAre(0, 1));
  EXPECT_THAT(queue.answered_up_to(0), ::testing::IsEmpty());
  EXPECT_THAT(queue.answered_up_to(2), ::testing::ElementsAre(2));
}

TEST_F(mqtt_send_queue, lets_answers_gather_only_in_a_backlog_and_never_all_of_them) {
  add(200);
  std::vector<unsigned> told;
  for (unsigned token = 0; token < 100; ++token) {
    send_what_fits();
    queue.answered(token);
    if (!queue.may_answers_gather()) {
      told.push_back(token);
    }
  }
  EXPECT_EQ(told, std::vector{63U});
  queue.drop_unsent();
  EXPECT_FALSE(queue.may_answers_gather());
}

}  // namespace
}  // namespace hambridge::test
