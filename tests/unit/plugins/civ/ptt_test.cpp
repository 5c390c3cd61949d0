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

}  // namespace
}  // namespace hambridge::test
