#include "host/station.hpp"

namespace hambridge::test {
namespace {

using gate = station;

json text_of(std::size_t length) {
  return {{"text", std::string(length, 'a')}};
}

TEST_F(gate, sends_in_order_with_a_pause_and_logs_who_asked) {
  start();
  send("one");
  send("two");
  EXPECT_THAT(answers("one"), ElementsAre("queued", "done"));
  EXPECT_THAT(answers("two"), ElementsAre("queued"));
  clock->advance(1425ms);  // 34 bytes at 80 a second, and the gap.
  settle();
  ASSERT_EQ(radio.writes.size(), 2);
  EXPECT_EQ(radio.writes[1].first - radio.writes[0].first, 1425ms);
  const auto entry = records_with("type", "transmitted").at(1);
  EXPECT_EQ(entry["content"], "N0CALL > CQCQCQ: two");
  EXPECT_EQ(entry["asked_by"], "probe");
  EXPECT_EQ(entry["request_id"], "two");
}

TEST_F(gate, cancels_one_request_for_good_whether_it_waits_or_is_on_the_air) {
  radio.stuck = true;
  start();
  for (const auto* id : {"keyed", "waiting", "kept"}) {
    send(id);
  }
  const auto cancel = [this](const char* id) {
    send(id, {.target = "host", .name = "cancel"});
    return records_with("id", id).back();
  };
  EXPECT_EQ(cancel("waiting")["was_keyed"], false);
  EXPECT_EQ(cancel("unknown")["code"], "not_found");
  EXPECT_EQ(radio.cancelled, 0);
  radio.stuck = false;
  EXPECT_EQ(cancel("keyed")["was_keyed"], true);
  EXPECT_EQ(radio.cancelled, 1);
  crash_and_restart();
  pass(3s);
  EXPECT_THAT(answers("waiting"), ElementsAre("queued", "cancelled", "done"));
  EXPECT_THAT(answers("keyed"), ElementsAre("queued", "cancelled", "done"));
  EXPECT_THAT(answers("kept"), ElementsAre("queued", "done"));
  ASSERT_EQ(radio.writes.size(), 2);
  EXPECT_THAT(radio.writes[1].second, HasSubstr("kept"));
}

TEST_F(gate, is_closed_to_a_plugins_own_transmissions_too) {
  configured.gate.transmit = false;
  link* line = nullptr;
  configured.instances.erase(configured.instances.begin() + 1);
  add("rogue", {.uses = link_use{}}, [&](context& host) { line = &host.link(); });
  configured.instances.back().link = configured.instances.back().radio = "usb";
  start();
  std::optional<failure> why;
  line->transmit({.bytes = "ACK"}, [&](const auto& outcome) { why = outcome; });
  settle();
  EXPECT_EQ(why->code, "transmit_disabled");
  EXPECT_THROW(line->write("ACK", {}), std::logic_error);
  EXPECT_THAT(radio.writes, IsEmpty());
}

TEST_F(gate, holds_back_what_is_over_budget_until_the_window_has_moved) {
  configured.gate.radios["usb"] = {.budget = 4s, .window = 1min, .longest = 30s};
  start();
  for (const auto* id : {"a", "b", "c"}) {
    send(id, {.fields = text_of(128)});  // 1.96 s each
  }
  pass(61s, 1s);
  EXPECT_EQ(radio.writes.size(), 2);
  pass(1s);
  EXPECT_EQ(radio.writes.size(), 3);
}

TEST_F(gate, does_not_begin_a_text_that_the_budget_cannot_finish) {
  configured.gate.limits.budget = 4s;
  start();
  send("short");
  send("long", {.fields = text_of(256), .expires = 10s});
  send("huge", {.fields = text_of(400)});
  pass(11s, 1s);
  EXPECT_EQ(radio.writes.size(), 1);
  EXPECT_THAT(error_of("long"), HasSubstr("airtime budget of 'usb' is used up"));
  EXPECT_THAT(answers("huge"), ElementsAre("queued", "too_long"));
}

TEST_F(gate, remembers_the_airtime_used_across_a_crash_and_a_reboot) {
  configured.gate.limits = {.budget = 2s, .window = 2h, .longest = 30s};
  start();
  send("a", {.fields = text_of(128)});
  cut_power();  // The test's computer has then been up for an hour.
  send("b", {.fields = text_of(128), .expires = 2h});
  pass(59min, 1min);
  EXPECT_EQ(radio.writes.size(), 1);
  pass(2min, 1min);
  EXPECT_EQ(radio.writes.size(), 2);
}

TEST_F(gate, refuses_or_cuts_off_what_is_too_long) {
  configured.gate.limits.longest = 1s;
  start();
  send("long", {.fields = text_of(100)});
  EXPECT_THAT(error_of("long"), HasSubstr("longest_transmission is 1s"));
  EXPECT_THAT(radio.writes, IsEmpty());
  radio.stuck = true;
  send("stuck");
  pass(1s);
  EXPECT_EQ(radio.cancelled, 1);
  EXPECT_THAT(error_of("stuck"), HasSubstr("cut off"));
  EXPECT_EQ(records_with("type", "transmitted").at(0)["complete"], false);
}

TEST_F(gate, bounds_its_queue) {
  radio.plugged_in = false;
  start();
  for (int i = 0; i <= 10; ++i) {
    send(std::to_string(i));
  }
  EXPECT_THAT(answers("9"), ElementsAre("queued"));
  EXPECT_THAT(answers("10"), ElementsAre("queue_full"));
}

TEST_F(gate, lets_a_text_expire_after_ten_minutes_whatever_the_calendar_does) {
  radio.plugged_in = false;
  start();
  send("late");
  clock->set_wall_clock(clock->wall_now() + 1000h);
  pass(599s, 599s);
  clock->set_wall_clock(wall_time());
  EXPECT_THAT(answers("late"), ElementsAre("queued"));
  pass(1s, 1s);
  radio.port->set_up(true);
  settle();
  EXPECT_THAT(error_of("late"), HasSubstr("the link 'usb' is down"));
  EXPECT_THAT(radio.writes, IsEmpty());
}

TEST_F(gate, counts_time_spent_elsewhere_against_expiry) {
  start();
  send("held", {.expires = 1min, .age = 1min});
  send("fresh", {.expires = 1min, .age = 59s});
  EXPECT_THAT(answers("held"), ElementsAre("expired"));
  EXPECT_THAT(answers("fresh"), ElementsAre("queued", "done"));
}

TEST_F(gate, sends_an_id_once_even_across_a_crash) {
  start();
  send("once");
  crash_and_restart(1min);
  send("once");
  EXPECT_THAT(answers("once"), ElementsAre("queued", "done", "duplicate"));
  EXPECT_THAT(error_of("once"), HasSubstr("that request is done"));
  EXPECT_EQ(radio.writes.size(), 1);
}

TEST_F(gate, lets_an_id_that_never_keyed_be_tried_again) {
  start();
  send("x", {.fields = {{"text", "\t"}}});
  send("x");
  EXPECT_THAT(answers("x"), ElementsAre("invalid", "queued", "done"));
}

TEST_F(gate, knows_a_redelivery_without_an_id_from_the_same_words_again) {
  start();
  send("", {.fields = text_of(1)});
  send("", {.fields = text_of(1), .possible_repeat = true});
  send("", {.fields = text_of(1)});
  pass(10s, 1s);
  EXPECT_EQ(radio.writes.size(), 2);
  EXPECT_EQ(records_with("code", "duplicate").size(), 1);
}

TEST_F(gate, after_a_crash_fails_the_interrupted_text_and_sends_the_rest) {
  radio.stuck = true;
  start();
  send("cut");
  send("next");
  radio.stuck = false;
  crash_and_restart(5s);
  EXPECT_THAT(answers("cut"), ElementsAre("queued", "interrupted"));
  EXPECT_THAT(answers("next"), ElementsAre("queued", "done"));
  EXPECT_EQ(radio.writes.size(), 2);
  EXPECT_THAT(records_with("request_id", "cut").at(0).value("error", ""), HasSubstr("stopped"));
}

TEST_F(gate, after_a_reboot_sends_nothing_until_the_clock_proves_it_fresh) {
  radio.plugged_in = false;
  start();
  send("fresh", {.expires = 2h});
  send("stale");
  radio.plugged_in = true;
  boot = "second";
  clock_is_set = false;
  crash_and_restart();  // As on a Raspberry Pi, the calendar goes on from where it stopped.
  pass(20s, 5s);
  EXPECT_THAT(radio.writes, IsEmpty());
  clock->set_wall_clock(clock->wall_now() + 1h);
  clock_is_set = true;
  pass(10s, 5s);
  EXPECT_THAT(answers("fresh"), ElementsAre("queued", "done"));
  EXPECT_THAT(answers("stale"), ElementsAre("queued", "expired"));
}

TEST_F(gate, when_inhibited_cuts_off_and_empties_the_queue) {
  radio.stuck = true;
  start();
  send("on air");
  send("waiting");
  set_inhibit(true);
  EXPECT_EQ(radio.cancelled, 1);
  EXPECT_THAT(answers("on air"), ElementsAre("queued", "inhibited"));
  EXPECT_THAT(answers("waiting"), ElementsAre("queued", "inhibited"));
  EXPECT_EQ(records_with("id", "on air").back()["keyed"], true);
  EXPECT_EQ(records_with("id", "waiting").back()["keyed"], false);
  set_inhibit(false);
  pass(10s, 1s);
  EXPECT_EQ(radio.writes.size(), 1);
}

TEST_F(gate, fails_the_stored_queue_if_it_starts_closed) {
  radio.plugged_in = false;
  start();
  send("stored");
  radio.plugged_in = true;
  configured.gate.transmit = false;
  crash_and_restart();
  set_inhibit(false);
  send("new");
  EXPECT_THAT(answers("stored"), ElementsAre("queued", "transmit_disabled"));
  EXPECT_THAT(answers("new"), ElementsAre("transmit_disabled"));
  EXPECT_THAT(radio.writes, IsEmpty());
}

TEST_F(gate, stops_a_plugin_that_answers_its_own_transmissions) {
  add("echo", {}, [](context& host) {
    host.subscribe<host::transmitted>(
        [&host](const auto&) { host.request("dv", send_text{.text = "again"}); });
  });
  start();
  send("first");
  pass(20s, 1s);
  EXPECT_EQ(radio.writes.size(), 2);
  EXPECT_EQ(health_of("host")["counters"]["failed_loop"], 1);
}

}  // namespace
}  // namespace hambridge::test
