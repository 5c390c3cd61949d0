#include "host/station.hpp"

namespace hambridge::test {
namespace {

// Two more protocols on the link that dvtext has.
class shared_link : public station {
 protected:
  struct user {
    link* line = nullptr;
    std::string heard;
    bool is_up = false;
    bool listens = true;
  };

  shared_link() {
    for (auto [name, each] : {std::pair{"a", &a}, {"b", &b}}) {
      add(name, {.kind = plugin_kind::protocol, .uses = link_use{.writes_control = true}},
          [each = each](context& host) {
            each->line = &host.link();
            if (each->listens) {
              listen(*each);
            }
          });
      configured.instances.back().link = configured.instances.back().radio = "usb";
    }
  }

  static void listen(user& each) {
    each.line->listen({.on_data = [&each](std::string_view bytes, int) { each.heard += bytes; },
                       .on_state = [&each](bool up) { each.is_up = up; }});
  }

  static void say(const user& each, const std::string& bytes, transmission what = {}) {
    what.bytes = bytes;
    what.airtime = 10ms;
    each.line->transmit(std::move(what), [](const auto&) {});
  }

  std::string written() {
    pass(1s);
    std::string all;
    for (const auto& [time, bytes] : radio.writes) {
      all += bytes;
    }
    return all;
  }

  user a;
  user b;
};

TEST_F(shared_link, brings_each_protocol_every_byte_and_every_change) {
  start();
  EXPECT_TRUE(a.is_up && b.is_up);
  hear("for all");
  EXPECT_EQ(a.heard, frame_of("for all"));
  EXPECT_EQ(b.heard, a.heard);
  EXPECT_EQ(records_with("type", "text").size(), 1U);
  radio.port->set_up(false);
  settle();
  EXPECT_FALSE(a.is_up || b.is_up);
}

TEST_F(shared_link, asks_whether_a_write_is_wanted_only_when_its_turn_has_come) {
  start();
  radio.stuck = true;
  bool is_wanted = true;
  std::optional<failure> outcome;
  a.line->write("slow ", [](const auto&) {});
  b.line->write_if([&] { return is_wanted; }, "key ", [&](const auto& why) { outcome = why; });
  b.line->write_if([] { return true; }, "unkey", [](const auto&) {});
  EXPECT_EQ(written(), "slow ");
  is_wanted = radio.stuck = false;
  radio.finish(std::nullopt);
  EXPECT_EQ(written(), "slow unkey");
  EXPECT_EQ(outcome, no_longer_wanted());
}

TEST_F(shared_link, goes_on_while_one_protocol_is_away_and_keeps_its_bytes_for_it) {
  b.listens = false;
  start();
  const std::string block(4096, 'x');
  for (int blocks = 0; blocks < 40; ++blocks) {
    radio.port->receive(block, 0);
    clock->run();
  }
  EXPECT_EQ(radio.pauses, 0);
  EXPECT_EQ(a.heard.size(), 40 * block.size());
  listen(b);
  settle();
  EXPECT_TRUE(b.is_up);
  EXPECT_EQ(b.heard.size(), a.heard.size());
}

TEST_F(shared_link, leaves_the_start_of_a_frame_to_the_one_that_put_it_back) {
  start();
  const auto frame = frame_of("across a reload");
  radio.port->receive(frame.substr(0, 20), 0);
  settle();
  ASSERT_EQ(running->reload(configured), std::nullopt);
  pass(1s);
  radio.port->receive(frame.substr(20), 0);
  settle();
  EXPECT_EQ(records_with("text", "across a reload").size(), 1U);
  EXPECT_EQ(a.heard, frame);
}

TEST_F(shared_link, is_taken_in_turns) {
  start();
  for (const char* bytes : {"a1 ", "a2 ", "a3 ", "a4 "}) {
    say(a, bytes);
  }
  say(b, "b1 ");
  say(b, "b2 ");
  EXPECT_EQ(written(), "a1 b1 a2 b2 a3 a4 ");
}

TEST_F(shared_link, has_room_for_one_protocol_when_another_has_filled_the_queue) {
  start();
  for (std::size_t each = 0; each < host::transmit_gate::max_waiting; ++each) {
    say(a, "a");
  }
  say(b, "b");
  EXPECT_THAT(written(), ::testing::StartsWith("aba"));
}

TEST_F(shared_link, is_kept_for_the_answer_that_one_protocol_awaits) {
  start();
  say(a, "ask ", {.keeps_link_for = 10s});
  say(b, "other ");
  EXPECT_EQ(written(), "ask ");
  say(a, "end ");
  EXPECT_EQ(written(), "ask end other ");
  say(a, "unanswered ", {.keeps_link_for = 10s});
  say(b, "last");
  pass(8s, 1s);
  EXPECT_THAT(written(), ::testing::EndsWith("unanswered "));
  pass(2s, 1s);
  EXPECT_THAT(written(), ::testing::EndsWith("last"));
}

TEST_F(shared_link, is_kept_while_one_protocol_hears_an_exchange) {
  start();
  a.line->keep(true);
  say(b, "other ");
  say(a, "answer ");
  EXPECT_EQ(written(), "answer ");
  a.line->keep(false);
  EXPECT_EQ(written(), "answer other ");
}

TEST_F(shared_link, has_the_last_words_of_each_protocol) {
  start();
  a.line->set_last_words("a");
  b.line->set_last_words("b");
  ASSERT_EQ(running->reload(configured), std::nullopt);
  EXPECT_EQ(written(), "ab");
}

TEST_F(shared_link, is_held_until_all_that_hold_it_let_go) {
  start();
  a.line->hold(true);
  b.line->hold(true);
  say(b, "b");
  b.line->hold(false);
  EXPECT_EQ(written(), "");
  a.line->hold(false);
  EXPECT_EQ(written(), "b");
}

}  // namespace
}  // namespace hambridge::test
