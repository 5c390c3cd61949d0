#include "js8call/session.hpp"

#include "hambridge/text.hpp"
#include "plugins/modem_support.hpp"

namespace hambridge::test {
namespace {

class js8call_session : public ::testing::Test {
 protected:
  /// Just after a Turbo slot has begun.
  void start() {
    host.clock.set_wall_clock(wall_time(6000s));
    session.emplace(
        host, port,
        js8call::session::outlet{.send =
                                     [this](const std::string& line) {
                                       host.post([this, line] { answer(json::parse(line)); });
                                     },
                                 .give_up = [this](const std::string& why) { given_up = why; }});
    host.clock.run();
  }

  void tell(const char* type, const std::string& value = "",
            const json& parameters = json::object()) {
    session->receive(json{{"type", type}, {"value", value}, {"params", parameters}}.dump() + "\n");
  }

  void frame(const std::string& text, int at = 1500, const char* type = "RX.ACTIVITY") {
    tell(type, text, {{"OFFSET", at}, {"SPEED", 2}});
  }

  void send_one_frame(const std::string& left_in_box) {
    tell("TX.FRAME");
    host.clock.advance(4s);
    box = left_in_box;
    is_queued = !box.empty();
    tell("RIG.PTT", "off");
    host.clock.advance(2s);
  }

  std::string callsign = "N0CALL";
  std::string box;
  bool is_queued = false;  // From then on, JS8Call ignores TX.SET_TEXT.
  bool replies_automatically = true;
  bool can_halt = false;
  int requests = 0;
  bool can_set_speed = false;
  int offset = 1500;
  int speed = 2;
  bool answers = true;
  std::vector<std::string> handed_over;
  std::string given_up;
  std::string outcome;
  recorded_port port;
  testing::sandbox host{
      descriptor{.options = js8call::option_rows(), .requests = {serves<js8call::set_tuning>()}}};
  std::optional<js8call::session> session;

 private:
  void answer(const json& asked) {
    const std::string type = answers ? asked["type"] : "";
    if (type == "STATION.GET_CALLSIGN") {
      tell("STATION.CALLSIGN", callsign);
    } else if (type == "STATION.GET_GRID") {
      tell("STATION.GRID", "AA00");
    } else if (type == "MODE.GET_SPEED") {
      tell("MODE.SPEED", "", {{"SPEED", speed}});
    } else if (type == "RIG.GET_FREQ") {
      tell("RIG.FREQ", "", {{"OFFSET", offset}, {"_ID", asked["params"].value("_ID", -1)}});
    } else if (type == "RIG.SET_FREQ") {
      offset = asked["params"]["OFFSET"];
    } else if (type == "MODE.SET_SPEED" && can_set_speed) {
      speed = asked["params"]["SPEED"];
    } else if (type == "TX.GET_TEXT") {
      tell("TX.TEXT", box);
    } else if (type == "TX.SET_TEXT") {
      box = is_queued ? box : asked["value"].get<std::string>();
      tell("TX.TEXT", box);
    } else if (type == "TX.SEND_MESSAGE") {
      handed_over.push_back(asked["value"]);
      box = replace_all(handed_over.back(), " SAAM", "  SAAM");
      is_queued = replies_automatically;
    } else if (type == "RIG.TX_HALT" && can_halt) {
      is_queued = false;
      tell("RIG.TX_HALT");
    }
    ++requests;
  }
};

TEST_F(js8call_session, ends_a_write_only_when_the_box_is_empty_after_a_frame) {
  start();
  session->write(" N0AAA ACK? N0CALL ", note_in(outcome));
  host.clock.advance(5s);
  send_one_frame("ACK? N0CALL");
  EXPECT_EQ(outcome, "");
  send_one_frame("");
  EXPECT_EQ(outcome, "done");
  EXPECT_THAT(handed_over, ElementsAre("N0AAA ACK? N0CALL"));
}

TEST_F(js8call_session, takes_back_a_message_that_does_not_go_out_and_names_the_settings) {
  replies_automatically = false;
  start();
  session->write("HELLO", note_in(outcome));
  host.clock.run();
  tell("RIG.PTT", "off");  // All that an expired idle watchdog gives.
  host.clock.advance(15s);
  EXPECT_THAT(outcome,
              ::testing::AllOf(HasSubstr("AutoreplyOnAtStartup"), HasSubstr("TxIdleWatchdog")));
  EXPECT_EQ(host.status.reason, outcome);
  EXPECT_EQ(box, "");
  EXPECT_TRUE(port.up) << "it can still listen";
}

TEST_F(js8call_session, leaves_the_operators_draft_alone) {
  start();
  box = "A DRAFT";
  session->write("HELLO", note_in(outcome));
  host.clock.advance(1min);
  EXPECT_THAT(outcome, HasSubstr("not empty"));
  EXPECT_THAT(handed_over, IsEmpty());
  EXPECT_TRUE(port.busy);
  EXPECT_THAT(host.status.reason, HasSubstr("outgoing box"));
}

TEST_F(js8call_session, keeps_a_message_until_just_before_its_slot_so_that_a_cancel_stops_it) {
  speed = 0;
  start();
  host.clock.advance(2s);
  session->write("HELLO", note_in(outcome));
  host.clock.advance(12s);
  session->cancel_write();
  EXPECT_FALSE(port.busy);
  session->write("AGAIN", note_in(outcome));
  host.clock.advance(499ms);
  EXPECT_THAT(handed_over, IsEmpty());
  host.clock.advance(1ms);
  EXPECT_THAT(handed_over, ElementsAre("AGAIN"));
}

TEST_F(js8call_session, takes_the_slots_from_js8calls_own_clock) {
  start();
  tell("RIG.PTT", "off", {{"UTC", 1'800'000'002'000U}});
  session->write("HELLO", note_in(outcome));
  host.clock.advance(3499ms);
  EXPECT_THAT(handed_over, IsEmpty());
  host.clock.advance(1ms);
  EXPECT_THAT(handed_over, ElementsAre("HELLO"));
}

TEST_F(js8call_session, gives_way_to_a_station_that_begins_while_it_waits_for_its_slot) {
  start();
  host.clock.advance(1s);
  session->write("HELLO", note_in(outcome));
  frame("N0AAA: ");
  host.clock.advance(6s);
  EXPECT_THAT(outcome, HasSubstr("another station"));
  EXPECT_THAT(handed_over, IsEmpty());
}

TEST_F(js8call_session, halts_a_js8call_that_can_and_empties_its_box) {
  can_halt = true;
  start();
  session->write("N0BBB SAAM?", note_in(outcome));
  host.clock.run();
  send_one_frame("N0BBB  SAAM?");
  session->cancel_write();
  host.clock.run();
  EXPECT_EQ(box, "");
  EXPECT_FALSE(port.busy);
  EXPECT_FALSE(host.counters.contains("cannot_stop"));
}

TEST_F(js8call_session, stays_busy_and_quiet_while_one_that_cannot_halt_sends_the_rest) {
  start();
  session->write("AGAIN", note_in(outcome));
  host.clock.run();
  session->cancel_write();
  requests = 0;
  send_one_frame("IN");
  EXPECT_TRUE(port.busy);
  EXPECT_EQ(host.counters["cannot_stop"], 1);
  host.clock.advance(1min);
  EXPECT_LT(requests, 60);
  send_one_frame("");
  EXPECT_FALSE(port.busy);
  EXPECT_EQ(outcome, "");
}

TEST(js8call_text, is_refused_if_it_would_run_as_a_macro_vanish_or_stop_the_program) {
  for (const auto* text : {"A <MYCALL> B", "<snr>", "~~~~~~", " aAaAaA ", "5 €", ""}) {
    EXPECT_TRUE(js8call::check_text(text)) << text;
  }
  EXPECT_FALSE(js8call::check_text("{A~[1} <5 AND >3"));
}

TEST_F(js8call_session, sorts_frames_by_offset_and_drops_a_second_decode) {
  start();
  frame("A1", 1500);
  frame("B1", 900);
  frame("A1", 1504);
  host.clock.advance(6s);
  frame("A1", 1520);
  frame("……", 900);
  frame("N0A: @HB A1A1 ♢ ", 1520, "RX.DIRECTED");
  host.clock.advance(1min);
  frame("B1…… ♢ ", 900, "RX.DIRECTED");
  EXPECT_EQ(port.heard, (std::map<int, std::string>{{1, "A1A1<end>"}, {2, "B1……"}}));
}

TEST_F(js8call_session, is_busy_while_somebody_is_on_our_offset) {
  start();
  frame("ELSEWHERE", 900);
  EXPECT_FALSE(port.busy);
  frame("HERE", 1550);
  host.clock.advance(9s);
  EXPECT_TRUE(port.busy);
  frame("LAST", 1550);
  frame("HERELAST ♢ ", 1550, "RX.DIRECTED");
  host.clock.advance(1499ms);
  EXPECT_TRUE(port.busy);
  host.clock.advance(1ms);
  EXPECT_FALSE(port.busy);
}

TEST_F(js8call_session, is_clear_in_time_for_the_slot_after_a_last_frame) {
  start();
  host.clock.advance(5s);
  frame("LAST", 1550);
  frame("LAST ♢ ", 1550, "RX.DIRECTED");
  host.clock.advance(499ms);
  EXPECT_TRUE(port.busy);
  host.clock.advance(1ms);
  EXPECT_FALSE(port.busy);
}

TEST_F(js8call_session, names_the_setting_behind_each_refusal) {
  callsign = "";
  start();
  EXPECT_THAT(host.status.reason, HasSubstr("MyCall"));
  callsign = "N0XYZ";
  host.clock.advance(10s);
  EXPECT_THAT(host.status.reason, HasSubstr("'N0XYZ', and station.callsign is 'N0CALL'"));
  EXPECT_FALSE(port.up);
  answers = false;
  host.clock.advance(20s);
  EXPECT_THAT(given_up, HasSubstr("AcceptTCPRequests"));
  start();
  tell("API.ERROR", "Connections Full");
  EXPECT_THAT(given_up, HasSubstr("TCPMaxConnections"));
}

TEST_F(js8call_session, knows_speed_8_and_takes_no_unknown_speed_for_normal) {
  speed = 8;
  start();
  EXPECT_EQ(port.traits.slot, 4s);
  speed = 16;
  host.clock.advance(10s);
  EXPECT_FALSE(port.up);
  EXPECT_THAT(host.status.reason, HasSubstr("code 16"));
  tell("RX.ACTIVITY", "NORMAL", {{"OFFSET", 1500}, {"SPEED", 0}});
  tell("RX.ACTIVITY", "OTHER", {{"OFFSET", 1500}, {"SPEED", 16}});
  tell("RX.ACTIVITY", "NONE", {{"OFFSET", 1500}});
  EXPECT_EQ(port.heard.size(), 3U);
}

TEST_F(js8call_session, is_set_and_says_so_if_js8call_keeps_its_speed) {
  start();
  host.serve<js8call::set_tuning>([this](const auto& asked) { session->set(asked); });
  const auto set = [this](const js8call::set_tuning& asked) {
    const auto ended = host.ask(asked);
    host.clock.run();
    return ended->error.message + to_text(ended->fields);
  };
  EXPECT_EQ(set({.offset_hz = 1100}), R"({"speed":"Turbo","offset_hz":1100})");
  EXPECT_THAT(set({.speed = "slow"}), HasSubstr("stayed at Turbo"));
  EXPECT_THAT(set({.speed = "Quick"}), HasSubstr("field 'speed'"));
  EXPECT_THAT(set({.offset_hz = 50}), HasSubstr("field 'offset_hz'"));
  can_set_speed = true;
  EXPECT_EQ(set({.speed = "slow"}), R"({"speed":"Slow","offset_hz":1100})");
  EXPECT_EQ(port.traits.slot, 30s);
}

TEST_F(js8call_session, survives_foreign_and_broken_lines) {
  start();
  session->receive(
      "not "
      "json\n[]\n{\"type\":5,\"params\":7}\n{\"type\":\"RX.ACTIVITY\",\"params\":{\"OFFSET\":1e300}"
      "}\n" +
      std::string(1'000'000, 'x'));
  session->receive("\n");
  frame("FINE");
  EXPECT_EQ(host.counters["bad_line"], 3);
  EXPECT_EQ(port.heard.rbegin()->second, "FINE");
}

TEST_F(js8call_session, passes_on_what_real_js8call_was_recorded_hearing) {
  const auto lines = shared_vectors("modems/js8call-rx.jsonl");
  if (lines.empty()) {
    GTEST_SKIP() << no_vectors;
  }
  start();
  for (const auto* name :
       {"basic", "ics214", "punctuation", "custom-group", "ack", "lost-frame-3"}) {
    std::string directed;
    port.heard.clear();
    for (const auto& line : lines) {
      const json message =
          line["msg"].is_string() ? json::parse(line["msg"].get<std::string>()) : line["msg"];
      if (line["case"] == name && message["type"].get<std::string>().starts_with("RX.")) {
        host.clock.advance(message["type"] == "RX.ACTIVITY" ? 6s : 0s);
        session->receive(message.dump() + "\n");
        directed =
            message["type"] == "RX.DIRECTED" ? message["value"].get<std::string>() : directed;
      }
    }
    ASSERT_EQ(port.heard.size(), 1) << name;
    EXPECT_EQ(replace_all(port.heard.begin()->second, " <end>", "<end>"),
              directed.substr(0, directed.find(" ♢")) + "<end>")
        << name;
  }
}

}  // namespace
}  // namespace hambridge::test
