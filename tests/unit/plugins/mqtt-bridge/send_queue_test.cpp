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

  /// Packet ids count from 1, and tokens from 0.
  void send_what_fits() {
    while (const auto next = queue.take()) {
      EXPECT_EQ(next->token, sent);
      queue.sent(++sent, next->token);
    }
  }

  mqtt_bridge::send_queue queue;
  int sent = 0;
};

TEST_F(mqtt_send_queue, sends_no_more_than_the_broker_grants_and_keeps_the_order) {
  for (const auto& [granted, expected] : {std::pair{65535U, 64}, {20U, 20}, {3U, 3}, {1U, 1}}) {
    queue.set_limit(granted);
    sent = 0;
    add(100);
    int most = 0;
    for (int answered = 0; answered < 100; ++answered) {
      send_what_fits();
      most = std::max(most, sent - answered);
      EXPECT_EQ(queue.answered(answered + 1), answered);
    }
    EXPECT_EQ(sent, 100);
    EXPECT_EQ(most, expected);
  }
}

TEST_F(mqtt_send_queue, takes_answers_in_any_order_and_each_once) {
  add(3);
  send_what_fits();
  EXPECT_EQ(queue.answered(3), 2);
  EXPECT_EQ(queue.answered(3), std::nullopt);
  EXPECT_EQ(queue.answered(1), 0);
}

TEST_F(mqtt_send_queue, lets_answers_gather_only_in_a_backlog_and_never_all_of_them) {
  add(100);
  for (const auto& [limit, answers] : {std::pair{1U, 0}, {6U, 3}, {20U, 10}, {64U, 10}}) {
    queue.set_limit(limit);
    send_what_fits();
    EXPECT_EQ(queue.answers_worth_waiting_for(), answers);
  }
  queue.drop_unsent();
  EXPECT_EQ(queue.answers_worth_waiting_for(), 0);
}

}  // namespace
}  // namespace hambridge::test
