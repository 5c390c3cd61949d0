#include "hambridge/text.hpp"
#include "plugins/saamfram/net.hpp"
#include "plugins/saamfram/relay_station.hpp"

namespace hambridge::test {
namespace {

TEST(mailbox, keeps_two_messages_that_share_an_id) {
  relay_station relay;
  relay.copy(foreign_message("one"));
  relay.copy(foreign_message("two"));
  std::set<std::string> texts;
  for (const auto& entry : boxed(relay, "relay")) {
    texts.insert(decode<sf::mail_content>(relay.ask(sf::get_mail{entry.message_id})->fields)
                     .message->fields.at(0));
  }
  EXPECT_THAT(texts, ElementsAre("one", "two"));
}

TEST(mailbox, makes_room_by_value_and_does_not_take_back_what_was_removed) {
  relay_station relay(saamfram_net::settings{{"mailbox_messages", "2"}, {"pull_tries", "0"}});
  const auto form = [](const char* priority) {
    return foreign_message(fmt::format("{{DATA~1_{0}~N0AAA~{0}~25~s~EMAIL~1.3~x}}", priority),
                           sf::wire_format::general);
  };
  for (const auto* priority : {"High", "Low", "Normal"}) {
    relay.copy(form(priority));
  }
  relay.after(ahead("K1BAD", "PEND", {"2_2", "K1RLY"}));
  EXPECT_EQ(relay.ask(sf::delete_mail{"1_normal"})->status, request_status::done);
  EXPECT_EQ(relay.ask(sf::delete_mail{"1_normal"})->error.code, "not_found");
  relay.copy(form("Normal"));
  ASSERT_EQ(boxed(relay, "relay").size(), 1U);
  EXPECT_EQ(boxed(relay, "relay")[0].priority, "High");
  EXPECT_EQ(relay.counters["mail_dropped"], 1);
}

class flooded_mailbox : public ::testing::Test {
 protected:
  void hear(const std::string& from, const std::string& id, const std::string& to,
            const std::string& priority = "Normal") {
    const foreign_message form(fmt::format("{{DATA~{}~{}~{}~25~s~EMAIL~1.3~x}}", id, to, priority),
                               sf::wire_format::general);
    relay.after(form.first_send({}, from) + fmt::format(" {0}: @NET  EOS {0} ", from));
  }

  void flood(const std::string& to) {
    for (int number = 0; number < 30; ++number) {
      hear("K1BAD", fmt::format("b{}_{}", number, to), to, "High");
    }
  }

  bool has(const std::string& id) {
    return relay.ask(sf::get_mail{id})->status == request_status::done;
  }

  relay_station relay{saamfram_net::settings{{"mailbox_messages", "8"}}};
};

TEST_F(flooded_mailbox, evicts_from_whoever_holds_most) {
  hear("N0AAA", "a_1", "N0ZZZ", "Low");
  hear("N0BBB", "c_1", "K1RLY", "Low");
  flood("N0YYY");
  flood("K1RLY");
  EXPECT_TRUE(has("a_1"));
  EXPECT_TRUE(has("c_1"));
}

TEST_F(flooded_mailbox, keeps_another_authors_message_that_bears_the_floods_callsign) {
  hear("K1BAD", "a_1", "N0ZZZ", "Low");
  for (int number = 0; number < 30; ++number) {
    hear("K1BAD", fmt::format("bad_{}", number), "N0YYY", "High");
  }
  EXPECT_TRUE(has("a_1"));
  EXPECT_EQ(boxed(relay, "relay").size(), 8U);
}

TEST_F(flooded_mailbox, never_takes_from_the_inbox_for_the_relay_box_but_leaves_that_some_room) {
  flood("K1RLY");
  for (const auto* id : {"a_1", "c_1", "d_1"}) {
    hear(upper(id).substr(0, 1) + "1AAA", id, "N0ZZZ");
  }
  EXPECT_EQ(boxed(relay, "inbox").size(), 6U);
  EXPECT_EQ(boxed(relay, "relay").size(), 2U);
}

TEST_F(flooded_mailbox, keeps_what_a_station_awaits_before_what_we_had_from_the_same_sender) {
  hear("N0AAA", "a_0", "N0ZZZ");
  hear("N0BBB", "c_0", "N0ZZZ");
  hear("N0CCC", "d_0", "N0ZZZ");
  for (int number = 1; number < 9; ++number) {
    hear("N0AAA", fmt::format("a_{}", number), "K1RLY");
  }
  EXPECT_TRUE(has("a_0"));
  EXPECT_FALSE(has("a_1"));
}

TEST_F(flooded_mailbox, takes_an_evicted_message_in_again) {
  for (const std::string to : {"N0YYY", "K1RLY"}) {
    flood(to);
    ASSERT_FALSE(has("b1_" + to));
    hear("K1BAD", "b1_" + to, to, "High");
    EXPECT_TRUE(has("b1_" + to));
  }
}

TEST(mailbox, is_bounded_by_size_and_by_age_but_not_by_a_clock_being_set) {
  relay_station relay(saamfram_net::settings{{"mailbox_size", "64KiB"}});
  for (int i = 0; i < 10; ++i) {
    relay.copy(foreign_message(std::string(9000, 'x'), fmt::format("1_{}", i)));
  }
  relay.clock.set_wall_clock(relay.wall_now() + 24h * 400);
  relay.clock.advance(71h);
  EXPECT_EQ(boxed(relay, "relay").size(), 6U);
  relay.clock.advance(2h);
  EXPECT_THAT(boxed(relay, "relay"), IsEmpty());
  EXPECT_EQ(relay.counters["mail_expired"], 6);
}

}  // namespace
}  // namespace hambridge::test
