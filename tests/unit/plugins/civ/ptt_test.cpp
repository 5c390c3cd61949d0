#include "bench_rig.hpp"

namespace hambridge::test {
namespace {

class civ_ptt : public ::testing::Test {
 protected:
  civ_ptt() { rig.start(); }
  std::string ptt(bool on) { return rig.outcome("ptt", {{"on", on}}); }

  bench_rig rig;
};

TEST_F(civ_ptt, times_out_however_it_was_keyed_and_however_often) {
  const std::vector<std::function<std::string()>> ways{
      [&] { return ptt(true); }, [&] { return rig.outcome("raw", {{"hex", "1c0001"}}); },
      [&] { return rig.write_on("cat", from_hex("FEFEA4E01C0001FD")); }};
  for (const auto& key : ways) {
    EXPECT_EQ(key(), "done");
    rig.pass(119s);
    EXPECT_EQ(key(), "done");
    EXPECT_TRUE(rig.radio.keyed());
    rig.pass(1100ms);
    EXPECT_FALSE(rig.radio.keyed());
  }
}

TEST_F(civ_ptt, a_closed_gate_stops_keying_and_raw_but_not_the_unkey) {
  rig.box.radio.refusal = failure{"transmit_disabled", ""};
  EXPECT_EQ(ptt(true), "transmit_disabled");
  EXPECT_EQ(rig.outcome("raw", {{"hex", "03"}}), "transmit_disabled");
  EXPECT_EQ(ptt(false), "done");
  EXPECT_EQ(rig.outcome("raw", {{"hex", "FE FE A4 E0 1C 00 00 FD"}}), "done");
  EXPECT_THAT(rig.executed, ElementsAre("1C 00 00", "1C 00 00"));
}

TEST_F(civ_ptt, the_unkey_overtakes_a_full_queue) {
  ptt(true);
  rig.reaches_radio = [](const std::string& hex) { return hex.find("1C 00") != std::string::npos; };
  for (int count = 0; count < 50; ++count) {
    rig.box.ask("set", {{"split", true}});
  }
  rig.box.ask("ptt", {{"on", false}});
  rig.pass(51ms);
  EXPECT_FALSE(rig.radio.keyed());
}

TEST_F(civ_ptt, the_unkey_is_repeated_until_the_radio_reads_back_unkeyed) {
  ptt(true);
  rig.reaches_radio = [](const std::string& hex) { return !hex.ends_with("1C 00 00 FD"); };
  const auto answer = rig.box.ask("ptt", {{"on", false}});
  rig.hear("FE FE E0 A4 FB FD");
  rig.pass(20s);
  EXPECT_EQ(answer->status, request_status::queued);
  EXPECT_EQ(ptt(true), "busy");
  rig.reaches_radio = [](const auto&) { return true; };
  rig.pass(2s);
  EXPECT_EQ(answer->status, request_status::done);
  EXPECT_FALSE(rig.radio.keyed());
}

TEST_F(civ_ptt, a_key_command_that_arrives_after_its_unkey_is_undone) {
  rig.reaches_radio = [](const std::string& hex) { return !hex.ends_with("1C 00 01 FD"); };
  EXPECT_EQ(ptt(true), "no_answer");
  rig.pass(1s);
  rig.radio.written(from_hex("FEFEA4E01C0001FD"), rig.box.now() + 2ms);
  ASSERT_TRUE(rig.radio.keyed());
  rig.pass(1s);
  EXPECT_FALSE(rig.radio.keyed());
}

TEST_F(civ_ptt, a_reconnection_unkeys_first) {
  ptt(true);
  rig.box.radio.set_up(false);
  rig.pass(10min);
  rig.executed.clear();
  rig.box.radio.set_up(true);
  rig.pass(1s);
  EXPECT_THAT(rig.executed, ::testing::Contains("1C 00 00"));
  EXPECT_FALSE(rig.radio.keyed());
  EXPECT_THAT(rig.box.storage.values, IsEmpty());
}

TEST_F(civ_ptt, the_host_holds_the_unkey_for_as_long_as_it_is_keyed) {
  ptt(true);
  EXPECT_EQ(to_hex(rig.box.radio.last_words), "FE FE A4 E0 1C 00 00 FD");
  ptt(false);
  EXPECT_EQ(rig.box.radio.last_words, "");
}

TEST_F(civ_ptt, the_state_follows_at_once_and_power_off_unkeys_first) {
  ptt(true);
  rig.pass(5ms);
  EXPECT_EQ(rig.state().ptt, true);
  EXPECT_EQ(rig.outcome("power", {{"on", false}}), "done");
  EXPECT_THAT(rig.executed, ElementsAre("1C 00 01", "1C 00 00", "18 00"));
}

TEST_F(civ_ptt, somebody_elses_transmission_is_left_alone) {
  rig.radio.written(from_hex("FEFEA4E11C0001FD"), rig.box.now());
  rig.pass(3min);
  rig.box.stop();
  rig.pass(1s);
  EXPECT_TRUE(rig.radio.keyed());
  EXPECT_EQ(rig.state().meters.swr, 1.5);
}

TEST_F(civ_ptt, an_inhibit_sends_the_stop_of_whatever_keyed) {
  for (const auto& [key, stop] : {std::pair{"28 00 01", "28 00 00"},
                                  {"17 43 51 20 43 51", "17 FF"},
                                  {"1C 01 02", "1C 01 00"},
                                  {"22 00 41", "1C 00 00"}}) {
    EXPECT_EQ(rig.outcome("raw", {{"hex", key}}), "done");
    EXPECT_EQ(rig.box.radio.transmitted.back().airtime, 2min);
    rig.executed.clear();
    rig.box.hear("host", gate_state{.transmit = true, .inhibited = true});
    rig.pass(100ms);
    EXPECT_EQ(rig.executed.at(0), stop);
    EXPECT_FALSE(rig.radio.keyed());
  }
}

TEST_F(civ_ptt, an_inhibit_reaches_a_key_that_waits_behind_a_slow_write) {
  rig.box.radio.set_congested(true);
  const auto answer = rig.box.ask("raw", {{"hex", "28 00 01"}});
  rig.pass(100ms);
  rig.box.hear("host", gate_state{.transmit = true, .inhibited = true});
  rig.box.radio.set_congested(false);
  rig.pass(5s);
  EXPECT_EQ(answer->error.code, "inhibited");
  EXPECT_THAT(rig.written, ::testing::Each(::testing::Not(HasSubstr("28 00 01"))));
  EXPECT_EQ(rig.outcome("set", {{"split", true}}), "done");
}

TEST_F(civ_ptt, an_inhibit_reaches_a_key_that_is_repeated_after_a_collision) {
  rig.reaches_radio = [](const auto&) { return false; };
  rig.box.ask("ptt", {{"on", true}});
  ASSERT_THAT(rig.written.back(), HasSubstr("1C 00 01"));
  rig.reaches_radio = [](const auto&) { return true; };
  rig.box.radio.set_congested(true);
  const auto commands = rig.box.counters["commands"];
  rig.hear("FE FE A4 FC FC FC");
  rig.pass(100ms);
  ASSERT_EQ(rig.box.counters["commands"], commands + 1);
  rig.box.hear("host", gate_state{.transmit = true, .inhibited = true});
  rig.box.radio.set_congested(false);
  rig.pass(5s);
  EXPECT_THAT(rig.executed, ::testing::Not(::testing::Contains("1C 00 01")));
  EXPECT_THAT(rig.executed, ::testing::Contains("1C 00 00"));
}

TEST_F(civ_ptt, a_command_that_timed_out_behind_a_slow_write_is_not_sent_afterwards) {
  rig.box.radio.set_congested(true);
  EXPECT_EQ(rig.outcome("raw", {{"hex", "07 B0"}}), "no_answer");
  rig.box.radio.set_congested(false);
  rig.pass(5s);
  EXPECT_THAT(rig.written, ::testing::Each(::testing::Not(HasSubstr("07 B0"))));
}

TEST_F(civ_ptt, a_voice_memory_is_timed_out_and_stopped_after_a_crash) {
  bench_rig quick({{"ptt_timeout", "10s"}});
  quick.start();
  quick.outcome("raw", {{"hex", "28 00 01"}});
  rig.box.storage.values = quick.box.storage.values;
  quick.pass(9s);
  EXPECT_TRUE(quick.radio.keyed());
  quick.pass(1100ms);
  EXPECT_FALSE(quick.radio.keyed());

  bench_rig restarted;
  restarted.box.storage.values = rig.box.storage.values;
  restarted.radio.written(from_hex("FEFEA4E0280001FD"), restarted.box.now() - 1s);
  restarted.start();
  restarted.pass(1s);
  EXPECT_FALSE(restarted.radio.keyed());
}

TEST_F(civ_ptt, a_closed_gate_refuses_no_stop_and_every_keying_from_another_plugin) {
  rig.box.radio.refusal = failure{"inhibited", ""};
  for (const auto* stop : {"28 00 00", "17 FF", "1C 01 00"}) {
    EXPECT_EQ(rig.outcome("raw", {{"hex", stop}}), "done");
  }
  for (const auto* key : {"1C0001", "280001", "1C0102", "1741", "220041"}) {
    EXPECT_EQ(rig.write_on("cat", from_hex("FEFEA4E0"s + key + "FD")), "inhibited");
    EXPECT_EQ(rig.write_on("cat", from_hex("FEFE94E0"s + key + "FD")), "invalid");
  }
  EXPECT_THAT(rig.executed, ElementsAre("28 00 00", "17 FF", "1C 01 00"));
}

TEST_F(civ_ptt, tuning_that_ends_by_itself_frees_the_radio_and_leaves_the_tuner_in_line) {
  EXPECT_EQ(rig.outcome("raw", {{"hex", "1C 01 02"}}), "done");
  rig.pass(8s);
  EXPECT_THAT(rig.box.storage.values, IsEmpty());
  EXPECT_THAT(rig.executed, ElementsAre("1C 01 02", "1C 00 00"));
}

TEST_F(civ_ptt, a_second_keying_while_ptt_is_held_gets_its_stop_too) {
  ptt(true);
  EXPECT_EQ(rig.outcome("raw", {{"hex", "28 00 01"}}), "done");
  EXPECT_EQ(ptt(false), "done");
  EXPECT_THAT(rig.executed, ElementsAre("1C 00 01", "28 00 01", "28 00 00", "1C 00 00"));
}

}  // namespace
}  // namespace hambridge::test
