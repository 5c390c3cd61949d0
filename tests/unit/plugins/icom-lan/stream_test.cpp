#include "icom-lan/stream.hpp"

#include "support.hpp"

namespace hambridge::test {
namespace {

class icom_stream : public ::testing::Test {
 protected:
  icom_stream() {
    hear({.type = icom_lan::packet_type::i_am_here});
    hear({.type = icom_lan::packet_type::ready});
    sent.clear();
  }

  void hear(icom_lan::header head, const std::string& payload = "") {
    head.sender = 2;
    head.receiver = 1;
    line.receive(icom_lan::stamp(head, std::string(16, '\0') + payload), now);
  }
  void hear_data(int number, const std::string& payload) {
    hear({.sequence = static_cast<std::uint16_t>(number)}, payload);
  }

  time_point now{1h};
  std::vector<std::string> sent;
  std::string delivered;
  std::map<std::string, int> counted;
  icom_lan::stream line{{.id = 1,
                         .in_order = true,
                         .resend_limit = 1s,
                         .send = [this](const auto& bytes) { sent.push_back(bytes); },
                         .deliver = [this](auto packet) { delivered += packet.substr(16); },
                         .count = [this](auto name) { ++counted[std::string(name)]; }},
                        now};
};

TEST_F(icom_stream, delivers_in_order_and_once_across_the_wrap) {
  hear_data(0xFFFE, "a");
  hear_data(1, "d");
  hear_data(0, "c");
  hear_data(0, "c");
  EXPECT_EQ(delivered, "a");
  hear_data(0xFFFF, "b");
  hear_data(0xFFFF, "b");
  EXPECT_EQ(delivered, "abcd");
}

TEST_F(icom_stream, asks_four_times_and_then_skips_a_gap) {
  hear_data(1, "a");
  hear_data(3, "c");
  for (int ticks = 0; ticks < 8; ++ticks) {
    EXPECT_EQ(delivered, "a");
    line.tick(now += 50ms);
  }
  EXPECT_EQ(delivered, "ac");
  EXPECT_EQ(std::ranges::count(sent, icom_lan::stamp({icom_lan::packet_type::retransmit, 2, 1, 2})),
            4);
}

TEST_F(icom_stream, tells_a_late_duplicate_from_a_counter_that_has_restarted) {
  hear_data(100, "a");
  hear_data(200, "b");
  hear_data(100, "a");
  EXPECT_EQ(delivered, "ab");
  now += 2s;
  hear_data(1, "c");
  EXPECT_EQ(delivered, "abc");
}

TEST_F(icom_stream, resends_a_fresh_packet_and_an_idle_for_a_stale_one) {
  const auto first = line.send_tracked(std::string(16, '\0') + "key", now);
  hear({.type = icom_lan::packet_type::retransmit, .sequence = 1});
  now += 2s;
  hear({.type = icom_lan::packet_type::retransmit, .sequence = 1});
  EXPECT_THAT(sent, ElementsAre(first, first,
                                icom_lan::stamp({.sequence = 1, .sender = 1, .receiver = 2})));
}

TEST_F(icom_stream, counts_and_drops_short_oversized_and_foreign_datagrams) {
  line.receive("short", now);
  hear_data(1, std::string(9000, 'x'));
  line.receive(icom_lan::stamp({.sender = 2, .receiver = 9}, std::string(20, 'x')), now);
  line.receive(icom_lan::stamp({.sender = 9, .receiver = 1}, std::string(20, 'x')), now);
  EXPECT_EQ(delivered, "");
  EXPECT_EQ(json(counted),
            json({{"foreign_datagram", 2}, {"oversized_datagram", 1}, {"short_datagram", 1}}));
}

}  // namespace
}  // namespace hambridge::test
