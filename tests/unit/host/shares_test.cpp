#include "host/station.hpp"

namespace hambridge::test {
namespace {

class fair_shares : public station {
 protected:
  fair_shares() {
    add("bot", {}, [this](context& host) { senders["bot"] = &host; });
    add("route", {}, [this](context& host) { senders["route"] = &host; });
  }

  /// Texts of 1.96 s each.
  void flood(const std::string& sender, int count) {
    for (int number = 0; number < count; ++number) {
      senders.at(sender)->submit({.target = "dv",
                                  .name = "send",
                                  .fields = {{"text", std::string(128, sender.front())}},
                                  .is_automatic = true},
                                 [this, sender](const response& answer) {
                                   if (answer.status != request_status::queued) {
                                     ++endings[sender + " " + answer.error.code];
                                   }
                                 });
    }
    settle();
  }

  /// Takes the place of dvtext.
  link& own_link() {
    configured.instances.erase(configured.instances.begin() + 1);
    add("hf", {.requests = {serves<send_text>()}, .uses = link_use{}}, [this](context& host) {
      line = &host.link();
      host.serve<send_text>([this](const request<send_text>& asked) {
        line->transmit({.bytes = asked->text, .airtime = 25s, .cause = asked.number()},
                       asked.ending());
      });
    });
    configured.instances.back().link = configured.instances.back().radio = "usb";
    start();
    return *line;
  }

  void send_long(const std::string& text) {
    send(text, {.target = "hf", .fields = {{"text", text}}});
  }

  [[nodiscard]] std::string written() const {
    std::string all;
    for (const auto& [time, bytes] : radio.writes) {
      all += bytes + " ";
    }
    return all;
  }

  std::map<std::string, context*> senders;
  std::map<std::string, int> endings;
  link* line = nullptr;
};

TEST_F(fair_shares, a_flood_leaves_room_in_the_queue_and_a_person_goes_first) {
  radio.plugged_in = false;
  start();
  flood("bot", 20);
  flood("route", 20);
  EXPECT_EQ(endings["bot queue_full"], 15);
  EXPECT_EQ(endings["route queue_full"], 19);
  send("mayday");
  radio.port->set_up(true);
  pass(10s, 1s);
  EXPECT_THAT(radio.writes.at(0).second, HasSubstr("mayday"));
  EXPECT_THAT(radio.writes.at(1).second, HasSubstr("bbb"));
  EXPECT_THAT(radio.writes.at(2).second, HasSubstr("rrr"));
}

TEST_F(fair_shares, a_flood_leaves_airtime_for_other_senders_and_for_people) {
  configured.gate.queue_limit = 100;
  start();
  flood("bot", 40);
  pass(2min, 1s);
  EXPECT_EQ(endings["bot "], 15);  // Half of the minute.
  flood("route", 10);
  pass(1min, 1s);
  EXPECT_EQ(endings["route "], 5);
  send("mayday");
  EXPECT_THAT(answers("mayday"), ElementsAre("queued", "done"));
}

TEST_F(fair_shares, a_request_made_on_an_event_is_automatic) {
  add("echo", {}, [](context& host) {
    host.subscribe<text_message>([&host](const auto&) { host.request("dv", send_text{"echo"}); });
  });
  radio.plugged_in = false;
  start();
  for (int count = 0; count < 10; ++count) {
    hear("hello");
  }
  send("mayday");
  EXPECT_THAT(answers("mayday"), ElementsAre("queued"));
}

TEST_F(fair_shares, an_acknowledgement_passes_a_message_that_waits_for_airtime) {
  auto& hf = own_link();
  for (const auto* text : {"one", "two", "three"}) {
    send_long(text);
  }
  hf.transmit({.bytes = "beacon", .airtime = 1s}, {});
  hf.transmit({.bytes = "ACK", .airtime = 1s, .is_acknowledgement = true}, {});
  settle();
  EXPECT_EQ(written(), "one two ACK ");
}

TEST_F(fair_shares, an_acknowledgement_goes_first_when_the_channel_clears) {
  auto& hf = own_link();
  radio.port->set_busy(true);
  hf.transmit({.bytes = "beacon", .airtime = 1s}, {});
  send_long("form");
  hf.transmit({.bytes = "ACK", .airtime = 1s, .is_acknowledgement = true}, {});
  radio.port->set_busy(false);
  pass(1s);
  EXPECT_EQ(written(), "ACK form beacon ");
}

TEST_F(fair_shares, polls_cannot_make_acknowledgements_use_the_whole_budget) {
  configured.gate.limits.budget = 150s;
  auto& hf = own_link();
  for (int count = 0; count < 20; ++count) {
    hf.transmit({.bytes = "KCAN", .airtime = 10s, .is_acknowledgement = true}, {});
    settle();
  }
  send_long("form");
  EXPECT_EQ(radio.writes.size(), 13U);
  EXPECT_THAT(answers("form"), ElementsAre("queued", "done"));
}

}  // namespace
}  // namespace hambridge::test
