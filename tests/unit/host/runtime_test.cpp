#include "config/configuration.hpp"
#include "host/station.hpp"

namespace hambridge::test {
namespace {

using runtime = station;

struct tick {
  static constexpr event_info info{.name = "tick", .help = "", .kind = event_kind::live};
  int number = 0;
};
BOOST_DESCRIBE_STRUCT(tick, (), (number))

struct poke {
  static constexpr request_info info{.name = "poke", .help = ""};
  using result_type = no_result;
  std::string how;
};
BOOST_DESCRIBE_STRUCT(poke, (), (how))

TEST(service_folder, is_known_however_its_path_is_written) {
  for (const auto* folder : {"/etc/hambridge", "/etc/hambridge/.", "/root/../etc//hambridge"}) {
    EXPECT_TRUE(host::is_service_folder(folder)) << folder;
  }
  EXPECT_FALSE(host::is_service_folder("/etc/hambridge/old"));
}

TEST_F(runtime, delivers_events_in_order_and_never_re_entrantly) {
  std::vector<std::string> seen;
  context* first = nullptr;
  add("a", {.events = {emits<tick>()}}, [&](context& host) {
    first = &host;
    host.subscribe<tick>([&](const event<tick>& heard) {
      if (heard->number == 1) {
        host.publish(tick{3});
      }
      seen.push_back(fmt::format("a{}", heard->number));
    });
  });
  add("b", {}, [&](context& host) {
    host.subscribe<tick>(
        [&](const auto& heard) { seen.push_back(fmt::format("b{}", heard->number)); });
  });
  start();
  first->publish(tick{1});
  first->publish(tick{2});
  EXPECT_THAT(seen, IsEmpty());
  settle();
  EXPECT_THAT(seen, ElementsAre("a1", "b1", "a2", "b2", "a3", "b3"));
  EXPECT_THAT(records(), IsEmpty());
}

TEST_F(runtime, gives_a_late_subscriber_the_kept_state) {
  start();
  std::vector<bool> seen;
  probe->subscribe<gate_state>([&](const auto& state) { seen.push_back(state->inhibited); });
  set_inhibit(true);
  set_inhibit(true);
  EXPECT_THAT(seen, ElementsAre(false, true));
}

TEST_F(runtime, ends_every_request_exactly_once) {
  std::vector<request<poke>> kept;
  add("x", {.requests = {serves<poke>()}}, [&](context& host) {
    host.serve<poke>([&](const request<poke>& asked) {
      if (asked->how == "twice") {
        asked.done();
        asked.fail({"late", ""});
      } else if (asked->how == "keep") {
        kept.push_back(asked);
      } else if (asked->how == "throw") {
        throw std::runtime_error("no");
      }
    });
  });
  start();
  for (const auto* how : {"twice", "drop", "keep", "throw"}) {
    send(how, {.target = "x", .name = "poke", .fields = {{"how", how}}});
    pass(how == "keep"sv ? 10s : 0s, 10s);
  }
  send("down", {.target = "x", .name = "poke", .fields = {{"how", ""}}});
  kept.at(0).done();
  EXPECT_THAT(answers("twice"), ElementsAre("done"));
  EXPECT_THAT(answers("drop"), ElementsAre("plugin_failed"));
  EXPECT_THAT(answers("keep"), ElementsAre("expired"));
  EXPECT_THAT(answers("throw"), ElementsAre("plugin_failed"));
  EXPECT_THAT(answers("down"), ElementsAre("not_running"));
}

TEST_F(runtime, refuses_the_257th_open_request) {
  std::vector<request<poke>> kept;
  add("x", {.requests = {serves<poke>()}}, [&](context& host) {
    host.serve<poke>([&](const request<poke>& asked) { kept.push_back(asked); });
  });
  start();
  for (int count = 0; count < 256; ++count) {
    probe->request("x", poke{}, [](const response&) {});
  }
  send("more", {.target = "x", .name = "poke", .fields = {{"how", ""}}});
  EXPECT_EQ(kept.size(), 256U);
  EXPECT_THAT(answers("more"), ElementsAre("queue_full"));
}

TEST_F(runtime, restarts_a_failing_plugin_ever_more_slowly_while_the_rest_go_on) {
  std::vector<duration> starts;
  const auto began = clock->now();
  add("bad", {}, [&](context& host) {
    starts.push_back(elapsed(began, host.now()));
    throw std::runtime_error("broken");
  });
  start();
  clock->advance(200s);
  EXPECT_THAT(starts, ElementsAre(0s, 1s, 3s, 7s, 15s, 31s, 63s, 123s, 183s));
  EXPECT_EQ(health_of("bad")["up"], false);
  hear("still working");
  EXPECT_EQ(records_with("text", "still working").size(), 1);
}

TEST_F(runtime, shows_a_protocol_as_down_while_its_link_is) {
  radio.plugged_in = false;
  start();
  EXPECT_THAT(health_of("dv").value("reason", ""), HasSubstr("the link 'usb' is down"));
  radio.port->set_up(true);
  EXPECT_EQ(health_of("dv")["up"], true);
}

TEST_F(runtime, reloads_in_the_middle_of_a_frame_without_losing_it) {
  start();
  const auto frame = frame_of("split by a reload");
  radio.port->receive(frame.substr(0, 30), 0);
  settle();
  ASSERT_EQ(running->reload(configured), std::nullopt);
  radio.port->receive(frame.substr(30, 5), 0);
  clock->run();
  radio.port->receive(frame.substr(35), 0);
  settle();
  EXPECT_EQ(records_with("text", "split by a reload").size(), 1);
  EXPECT_EQ(radio.opened, 1);
}

TEST_F(runtime, reloads_only_when_a_long_text_has_gone_out_and_keeps_the_queue) {
  start();
  send("long", {.fields = {{"text", std::string(300, 'a')}}});
  send("next");
  configured.station.callsign = "N0NEW";
  ASSERT_EQ(running->reload(configured), std::nullopt);
  pass(12s);
  EXPECT_THAT(answers("long"), ElementsAre("queued", "done"));
  EXPECT_THAT(answers("next"), ElementsAre("queued", "done"));
  ASSERT_EQ(radio.writes.size(), 4);
  EXPECT_THAT(radio.writes[2].second, HasSubstr("N0CALL"));
  EXPECT_THAT(radio.writes[3].second, HasSubstr("N0NEW"));
}

TEST_F(runtime, switches_the_transmitter_off_at_once_on_a_reload) {
  start();
  send("long", {.fields = {{"text", std::string(300, 'a')}}});
  configured.gate.transmit = false;
  ASSERT_EQ(running->reload(configured), std::nullopt);
  pass(12s, 1s);
  EXPECT_EQ(radio.writes.size(), 1);
  EXPECT_THAT(answers("long"), ElementsAre("queued", "transmit_disabled"));
  EXPECT_EQ(records_with("id", "long").back()["keyed"], true);
}

TEST_F(runtime, fails_what_is_queued_for_an_instance_that_a_reload_removes) {
  radio.plugged_in = false;
  start();
  send("orphan");
  configured.instances.erase(configured.instances.begin() + 1);
  ASSERT_EQ(running->reload(configured), std::nullopt);
  settle();
  EXPECT_THAT(answers("orphan"), ElementsAre("queued", "unknown_request"));
}

TEST_F(runtime, slows_the_input_down_when_the_disk_is_behind) {
  start();
  std::string burst;
  while (burst.size() < 900'000) {
    burst += frame_of("x");
  }
  const auto frames = burst.size() / frame_of("x").size();
  for (std::size_t at = 0; at < burst.size(); at += 8192) {
    radio.port->receive(burst.substr(at, 8192), 0);
  }
  pass(1s);
  EXPECT_GT(radio.pauses, 0);
  EXPECT_EQ(records().size(), frames);
}

}  // namespace
}  // namespace hambridge::test
