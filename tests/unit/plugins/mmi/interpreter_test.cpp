#include "hambridge/rigs/messages.hpp"
#include "hambridge/testing/sandbox.hpp"
#include "mmi/protocol.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

class mmi_interpreter : public ::testing::Test {
 protected:
  mmi_interpreter() {
    save("dmt-radio/DMT_RADIO_PTT_ON.MAC", "radcmd TX;");
    save("dmt-radio/DMT-RADIO_PTT_OFF.mac", "radcmd RX;");
  }

  void save(const std::string& name, const std::string& bytes) {
    const auto file = root / name;
    create_directories(file.parent_path());
    std::ofstream(file, std::ios::binary) << bytes;
  }

  void start(const std::string& ptt_port = "mic") {
    const auto stored = box ? box->storage.values : std::map<std::string, json>();
    box = std::make_unique<testing::sandbox>(
        mmi::describe(),
        std::map<std::string, std::string>{{"directory", root}, {"ptt_port", ptt_port}});
    box->storage.values = stored;
    box->others = {{.name = "test", .link = "rig.cat"}};
    box->radio.set_up(false);
    box->start();
    box->radio.set_up(true);
    box->clock.run();
  }

  std::string sent() { return std::exchange(box->radio.written, {}); }
  /// What it sends at once, or the failure's code.
  std::string ask(const std::string& name, const json& fields) {
    const auto answer = box->ask(name, fields);
    return sent() + answer->error.code;
  }
  std::string run(const std::string& name) { return ask("run", {{"macro", name}}); }
  std::vector<std::string> faults() { return mmi::describe().check_files(box->options()); }

  scratch_folder folder;
  std::filesystem::path root = folder.path() / "station";
  std::unique_ptr<testing::sandbox> box;
};

TEST_F(mmi_interpreter, an_inhibit_reaches_a_key_that_waits_behind_a_slow_write) {
  start();
  box->radio.set_congested(true);
  const auto answer = box->ask("ptt", {{"on", true}});
  box->hear("host", gate_state{.transmit = true, .inhibited = true});
  box->radio.set_congested(false);
  box->clock.run();
  EXPECT_EQ(answer->error.code, "inhibited");
  EXPECT_EQ(sent(), "RX;");
}

TEST_F(mmi_interpreter, a_command_whose_end_was_dropped_does_not_swallow_the_unkey) {
  save("MACRO/split.mac", "radcmd FA0001\ndelay 10\nradcmd 4200000;");
  start();
  EXPECT_EQ(ask("ptt", {{"on", true}}), "TX;");
  EXPECT_EQ(run("split"), "FA0001");
  box->radio.set_congested(true);
  box->clock.advance(20ms);
  box->hear("host", gate_state{.transmit = true, .inhibited = true});
  box->radio.set_congested(false);
  box->clock.run();
  EXPECT_EQ(sent(), "RX;RX;");
}

TEST_F(mmi_interpreter, runs_the_start_and_stop_files_in_their_order) {
  save("Config.dat", "delay 100");
  save("dmt-radio/MMI_RADIO_ENABLE_REMOTE.MAC", "radcmd 1");
  save("dmt-radio/DMT_RADIO_PRECONFIGURATION.MAC", "radcmd 2");
  save("STARTUP.DAT", "radcmd 3");
  save("SHUTDOWN.DATA", "radcmd 4");
  save("dmt-radio/DMT_RADIO_DEINITIALIZE.MAC", "radcmd 5");
  save("dmt-radio/DMT_RADIO_DISABLE_REMOTE.MAC", "radcmd 6");
  save("dmt-radio/DMT_RADIO_DATA_ON.MAC", "radcmd D");
  start();
  EXPECT_EQ(sent(), "");
  box->clock.advance(100ms);
  EXPECT_EQ(sent(), "123");
  EXPECT_EQ(run("data_on"), "D");
  EXPECT_EQ(ask("ptt", {{"on", true}}), "TX;");
  box->stop();
  EXPECT_EQ(sent(), "RX;456");
  EXPECT_THAT(faults(), IsEmpty());
}

TEST_F(mmi_interpreter, refuses_more_than_32_waiting_macros) {
  save("macro/slow.mac", "delay 1000");
  start();
  for (int count = 0; count < 32; ++count) {
    EXPECT_EQ(run("slow"), "");
  }
  EXPECT_EQ(run("slow"), "queue_full");
}

TEST_F(mmi_interpreter, takes_any_case_and_encoding_and_picks_up_edits) {
  start();
  for (const auto& saved :
       {"\xEF\xBB\xBFradcmd A\r\n"s, "; caf\xE9\rradcmd A\x1A junk"s,
        "\xFF\xFEr\0a\0d\0c\0m\0d\0 \0\x41\0\r\0\n\0"s, "\xFE\xFF\0r\0a\0d\0c\0m\0d\0 \0\x41"s}) {
    save("Macro/Net 40.Mac", saved);
    EXPECT_EQ(run("NET 40") + run("net 40.mac"), "AA");
  }
  save("Macro/Net 40.Mac", "radcmd TX;\r\nradcmd\r\n");
  EXPECT_EQ(run("net 40"), "invalid");
  EXPECT_THAT(faults(), ElementsAre(HasSubstr("station/Macro/Net 40.Mac:2: RADCMD takes")));
}

TEST_F(mmi_interpreter, cannot_leave_the_folder) {
  save("../outside.MAC", "radcmd X");
  save("MACRO/nets/inside.MAC", "radcmd I");
  create_symlink(folder.path() / "outside.MAC", root / "MACRO/link.MAC");
  start();
  for (const auto& name :
       {"../../outside"s, R"(..\..\outside)"s, (folder.path() / "outside").string(), ""s}) {
    EXPECT_EQ(run(name), "not_found");
  }
  EXPECT_EQ(run("link"), "invalid");
  EXPECT_EQ(run("NETS\\inside"), "I");
}

TEST_F(mmi_interpreter, only_lines_and_what_keys_need_the_gate) {
  save("MACRO/A.MAC", "radcmd A;");
  start();
  box->radio.refusal = failure{"closed", ""};
  EXPECT_EQ(run("a"), "A;");
  EXPECT_EQ(ask("run", {{"line", "radcmd A"}}), "closed");
  for (const auto* name : {"ptt_on", "DMT_RADIO_PTT_ON.MAC"}) {
    EXPECT_EQ(run(name), "closed");
  }
  EXPECT_EQ(ask("ptt", {{"on", false}}) + run("ptt_off") + ask("run", {{"line", "radcmd RX;"}}),
            "RX;RX;RX;");
}

TEST_F(mmi_interpreter, never_keys_without_a_way_to_unkey) {
  start();
  for (const auto* unkey : {"", "delay 10", "radcmd"}) {
    save("dmt-radio/DMT-RADIO_PTT_OFF.mac", unkey);
    EXPECT_EQ(ask("ptt", {{"on", true}}), "invalid");
    EXPECT_THAT(faults(), Not(IsEmpty()));
  }
}

TEST_F(mmi_interpreter, the_unkey_cuts_off_a_macro_and_survives_an_edit) {
  save("MACRO/SLOW.MAC", "radcmd 1;\ndelay 1000\nradcmd 2;");
  start();
  EXPECT_EQ(ask("ptt", {{"on", true}}), "TX;");
  EXPECT_EQ(run("slow"), "1;");
  save("dmt-radio/DMT-RADIO_PTT_OFF.mac", "broken");
  EXPECT_EQ(ask("ptt", {{"on", false}}), "RX;");
  box->clock.advance(2s);
  EXPECT_EQ(sent(), "");
}

TEST_F(mmi_interpreter, a_line_that_keys_is_timed_out) {
  start();
  EXPECT_EQ(ask("run", {{"line", "radcmd MD2; tx;"}}), "MD2;tx;");
  box->clock.advance(2min);
  EXPECT_EQ(sent(), "RX;");
}

TEST_F(mmi_interpreter, after_a_crash_the_port_that_was_keyed_is_unkeyed_first) {
  save("dmt-radio/MMI_RADIO_DIG_PTT_ON.MAC", "radcmd TX1;");
  save("dmt-radio/MMI_RADIO_DIG_PTT_OFF.MAC", "radcmd RX1;");
  save("STARTUP.DAT", "radcmd S");
  start("dig");
  EXPECT_EQ(ask("ptt", {{"on", true}}), "STX1;");
  start("mic");
  EXPECT_EQ(sent(), "RX1;S");
  start("mic");
  EXPECT_EQ(sent(), "S");
}

TEST_F(mmi_interpreter, auto_keys_the_data_port_only_in_a_known_data_mode) {
  save("dmt-radio/MMI_RADIO_DIG_PTT_ON.MAC", "radcmd TX1;");
  save("dmt-radio/MMI_RADIO_DIG_PTT_OFF.MAC", "radcmd RX1;");
  save("dmt-radio/DMT_RADIO_DATA_ON.MAC", "radcmd DA1;");
  start("auto");
  const auto over = [this](std::optional<bool> told_meanwhile = {}) {
    const auto on = ask("ptt", {{"on", true}});
    box->hear("rig", rigs::rig_state{.data = told_meanwhile});
    box->hear("another", rigs::rig_state{.data = true});
    box->clock.run();
    const auto off = ask("ptt", {{"on", false}});
    box->clock.run();
    return on + off;
  };
  EXPECT_EQ(over(), "TX;RX;");
  EXPECT_EQ(over(true), "TX;RX;");
  EXPECT_EQ(over(), "TX1;RX1;");
  run("DATA_ON");
  box->clock.run();
  EXPECT_EQ(over(false), "TX1;RX1;");
  EXPECT_EQ(over(), "TX;RX;");
}

TEST_F(mmi_interpreter, a_macro_that_keys_is_refused_whole_and_else_timed_out_with_its_stop) {
  struct example {
    std::string off, keying, stop;
  };
  const auto icom = [](const std::string& body) { return from_hex("FEFEA4E0" + body + "FD"); };
  for (const auto& [off, keying, stop] : std::vector<example>{
           {"radcmd RX;", "radcmd T\nradcmd X;", "RX;"},
           {"radcmd RX;", "radcmd tx0;", "RX;"},
           {"radcmd RX;", "radcmd TX CR1", "RX\r"},
           {"radcmd RX;", "radcmd AC111;", "AC110;"},
           {"radcmd RX;", "hexradcmd 4B 59 20 43 51 3B", "KY0;RX;"},
           {"radcmd RX;", "radcmd PB2;", "PB0;"},
           {"radcmd RX;", "radcmd PB135;", "PB130;"},
           {"radcmd RX;", "radcmd SWH16;", "RX;"},
           {"radcmd TX0;", "radcmd TX1;", "TX0;"},
           {"radcmd TX0;", "radcmd MX1;", "MX0;"},
           {"radcmd TX0;", "radcmd AC002;", "AC001;"},
           {"radcmd TX0;", "radcmd PB03;", "PB00;"},
           {"radcmd OFF;", "radcmd TX1;", "TX0;RX;"},
           {"radcmd OFF;", "radcmd own;", "OFF;"},
           {"radcmd OFF;", "hexradcmd 00 00 00 00 08", from_hex("0000000088")},
           {"hexradcmd 00 00 00 00 0F", "hexradcmd 00 00 00 00 82", from_hex("000000000F")},
           {"radcmd OFF;", "hexradcmd FE FE A4 E0 1C 00 01 FD", icom("1C0000")},
           {"radcmd OFF;", "hexradcmd FE FE A4 E0\nhexradcmd 28 00 01 FD",
            icom("280000") + icom("1C0000")}}) {
    SCOPED_TRACE(keying);
    save("dmt-radio/DMT_RADIO_PTT_ON.MAC", "radcmd OWN;");
    save("dmt-radio/DMT-RADIO_PTT_OFF.mac", off);
    save("MACRO/A.MAC", "radcmd MD2;\n" + keying);
    start();
    box->radio.refusal = failure{"closed", ""};
    EXPECT_EQ(run("a"), "closed");
    box->radio.refusal.reset();
    EXPECT_THAT(run("a"), ::testing::StartsWith("MD2;"));
    EXPECT_EQ(box->radio.transmitted.at(0).content, "MMI MACRO/A.MAC");
    box->clock.advance(2min);
    EXPECT_EQ(sent(), stop);
  }
}

TEST_F(mmi_interpreter, what_only_reads_or_stops_needs_no_gate) {
  save("dmt-radio/DMT_RADIO_PTT_ON.MAC", "radcmd TX1;");
  save("dmt-radio/DMT-RADIO_PTT_OFF.mac", "radcmd TX0;");
  save("MACRO/A.MAC", "radcmd TX; KY; AC; PB; FA014074000;");
  start();
  box->radio.refusal = failure{"closed", ""};
  EXPECT_EQ(run("a"), "TX;KY;AC;PB;FA014074000;");
  for (const auto* stop : {"TX0;", "PB00;", "MX0;", "AC001;"}) {
    EXPECT_EQ(ask("run", {{"line", "radcmd "s + stop}}), stop);
  }
  EXPECT_EQ(ask("run", {{"line", "hexradcmd FE FE A4 E0 28 00 00 FD"}}),
            from_hex("FEFEA4E0280000FD"));
  EXPECT_EQ(ask("run", {{"line", "radcmd PTT_OFF.MAC"}}), "closed");
}

TEST_F(mmi_interpreter, a_macro_that_unkeys_again_holds_the_radio_no_longer) {
  save("MACRO/CARRIER.MAC", "radcmd TX;\ndelay 500\nradcmd RX;");
  start();
  const auto answer = box->ask("run", {{"macro", "carrier"}});
  box->clock.advance(500ms);
  EXPECT_EQ(answer->status, request_status::done);
  EXPECT_EQ(sent(), "TX;RX;RX;");
  EXPECT_THAT(box->storage.values, IsEmpty());
}

TEST_F(mmi_interpreter, start_and_stop_files_that_key_need_the_gate_too) {
  save("dmt-radio/DMT_RADIO_PRECONFIGURATION.MAC", "radcmd 1; TX;");
  save("STARTUP.DAT", "radcmd 2;");
  save("SHUTDOWN.DAT", "radcmd 3; TX;");
  start();
  EXPECT_EQ(sent(), "1;TX;2;");
  box->radio.set_up(false);
  box->radio.refusal = failure{"closed", ""};
  box->radio.set_up(true);
  box->clock.run();
  EXPECT_EQ(sent(), "RX;2;");
  box->radio.refusal.reset();
  box->stop();
  EXPECT_EQ(sent(), "");
}

TEST_F(mmi_interpreter, neither_two_halves_nor_an_unkey_macro_can_key) {
  save("MACRO/A.MAC", "radcmd MD2;T");
  save("MACRO/B.MAC", "radcmd X;");
  start();
  EXPECT_EQ(run("a"), "MD2;T");
  EXPECT_EQ(run("b"), "invalid");
  EXPECT_EQ(ask("ptt", {{"on", false}}), "RX;RX;");  // The radio takes the first for "TRX;".
  save("dmt-radio/DMT-RADIO_PTT_OFF.mac", "radcmd TX;");
  EXPECT_EQ(ask("ptt", {{"on", false}}), "invalid");
}

TEST_F(mmi_interpreter, sends_the_unkey_that_format_2_stored) {
  start();
  box->storage.values = {{"ptt/keyed", true}, {"unkey", "HEXRADCMD 52 58 31 3B\n"}};
  start();
  EXPECT_EQ(sent(), "RX1;");
}

}  // namespace
}  // namespace hambridge::test
