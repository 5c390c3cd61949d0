// What a real rigctld will not do on demand. tests/peers/test_rig_contract.py has the rest.

#include "hambridge/rigs/messages.hpp"
#include "hambridge/testing/sandbox.hpp"
#include "hambridge/text.hpp"
#include "hamlib/protocol.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

// It reports success for every setting, and takes none.
class deaf_rigctld : public testing::sandbox {
 public:
  explicit deaf_rigctld(const char* names_vfo = "0\n") : sandbox(hamlib::describe()) {
    radio.on_write = [this, names_vfo](const std::string& line, const completion& /*done*/) {
      heard.emplace_back(trim(line, "+\\\n"));
      const auto name = heard.back().substr(0, heard.back().find(' '));
      const auto found = values.find(name);
      const auto answer = name == "chk_vfo"          ? names_vfo
                          : name.starts_with("set_") ? name + ":\nRPRT 0\n"
                          : found == values.end()    ? name + ":\nRPRT -11\n"
                                                     : name + ":\n" + found->second + "RPRT 0\n";
      post([this, answer] { is_silent ? void() : radio.receive(answer); });
    };
    radio.set_up(false);
    start();
    radio.set_up(true);
    clock.run();
  }

  response outcome(const char* name, const json& fields) {
    const auto answer = ask(name, fields);
    clock.run();
    return *answer;
  }

  std::map<std::string, std::string> values{{"get_freq", "Frequency: 7074000\n"},
                                            {"get_mode", "Mode: FM-D\nPassband: 0\n"},
                                            {"get_ptt", "PTT: 0\n"}};
  std::vector<std::string> heard;
  bool is_silent = false;
};

TEST(hamlib_client, unkeys_first_and_publishes_one_whole_state) {
  const deaf_rigctld daemon("1\n");
  EXPECT_THAT(std::vector(daemon.heard.begin(), daemon.heard.begin() + 3),
              ElementsAre("chk_vfo", "set_ptt currVFO 0", "get_freq currVFO"));
  EXPECT_EQ(
      to_text(encode(daemon.published<rigs::rig_state>())),
      R"([{"power":true,"frequency_hz":7074000,"mode":"FM","data":true,"ptt":false,"meters":{}}])");
}

TEST(hamlib_client, believes_the_reading_and_not_the_report) {
  deaf_rigctld daemon;
  EXPECT_EQ(
      daemon.outcome("set", {{"frequency_hz", 7'074'005}, {"mode", "USB"}}).error.message,
      "mode: the radio did not take USB, and reads back as 'FM-D'; already set: frequency_hz");
  EXPECT_EQ(daemon.outcome("ptt", {{"on", true}}).error.message,
            "the radio reads back as not keyed");
  EXPECT_THAT(daemon.heard, ::testing::Contains("set_ptt 3"));
}

TEST(hamlib_client, an_inhibit_reaches_a_key_that_waits_behind_a_slow_write) {
  deaf_rigctld daemon;
  daemon.heard.clear();
  daemon.radio.set_congested(true);
  const auto answer = daemon.ask("ptt", {{"on", true}});
  daemon.hear("host", gate_state{.transmit = true, .inhibited = true});
  daemon.radio.set_congested(false);
  daemon.clock.advance(100ms);
  EXPECT_EQ(answer->error.code, "inhibited");
  EXPECT_THAT(daemon.heard, ElementsAre("set_ptt 0", "get_ptt"));
  EXPECT_EQ(daemon.radio.reconnections, 0);
}

TEST(hamlib_client, takes_an_answer_without_values_for_a_radio_that_is_off) {
  deaf_rigctld daemon;
  daemon.values["get_freq"] = "";
  daemon.clock.advance(1s);
  EXPECT_EQ(daemon.status.reason, "the radio is switched off");
  EXPECT_EQ(daemon.published<rigs::rig_state>().back(), rigs::rig_state{.power = false});
  EXPECT_EQ(daemon.outcome("set", {{"frequency_hz", 7'074'000}}).error.code, "radio_off");
  daemon.values["get_freq"] = "Frequency: 14074000\n";
  daemon.clock.advance(2s);
  EXPECT_TRUE(daemon.status.up);
  EXPECT_EQ(daemon.published<rigs::rig_state>().back().frequency_hz, 14'074'000);
}

TEST(hamlib_client, connects_again_after_silence_or_an_answer_out_of_step) {
  deaf_rigctld daemon;
  daemon.is_silent = true;
  const auto answer = daemon.ask("set", {{"split", true}});
  daemon.clock.advance(10s);
  EXPECT_THAT(answer->error.message, HasSubstr("split: rigctld does not answer"));
  EXPECT_EQ(daemon.radio.reconnections, 1);
  daemon.is_silent = false;
  daemon.clock.advance(5s);
  daemon.radio.receive("get_freq:\nFrequency: 1\nRPRT 0\n");
  EXPECT_EQ(daemon.radio.reconnections, 2);
  EXPECT_EQ(daemon.published<rigs::rig_state>().back().frequency_hz, 7'074'000);
}

}  // namespace
}  // namespace hambridge::test
