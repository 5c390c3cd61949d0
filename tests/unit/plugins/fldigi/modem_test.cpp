#include "fldigi/modem.hpp"

#include "plugins/modem_support.hpp"

namespace hambridge::test {
namespace {

class fldigi_modem : public ::testing::Test, fldigi::rpc_channel {
 protected:
  void start(const std::map<std::string, std::string>& given = {}) {
    host.emplace(
        descriptor{.options = fldigi::option_rows(), .requests = {serves<fldigi::set_tuning>()}},
        given);
    modem.emplace(*host, static_cast<rpc_channel&>(*this));
    modem->start(port);
    pass(2s);
  }

  void pass(duration time) { host->clock.advance(time); }
  std::vector<std::string> orders() { return std::exchange(given_orders, {}); }

  json values{{"fldigi.name", "fldigi"},
              {"modem.get_name", "QPSK500"},
              {"main.get_trx_state", "RX"},
              {"modem.get_quality", 0}};
  std::optional<failure> fault;
  int exchanges = 0;
  std::string outcome;
  recorded_port port;
  std::optional<testing::sandbox> host;
  std::optional<fldigi::modem> modem;

 private:
  void exchange(const std::vector<fldigi::rpc_call>& calls, reply_handler on_reply) override {
    ++exchanges;
    json results = json::array();
    for (const auto& call : calls) {
      results.push_back(values.value(call.method, json("")));
      if (call.method.find("get_") == std::string::npos && call.method != "fldigi.name") {
        given_orders.push_back(call.method +
                               (call.parameters.empty() ? "" : " " + to_text(call.parameters[0])));
      }
    }
    values.erase("rx.get_data");
    values.erase("tx.get_data");
    host->post([on_reply, reply = fault ? result<json>(*fault) : result<json>(results)] {
      on_reply(reply);
    });
  }

  std::vector<std::string> given_orders;
};

TEST_F(fldigi_modem, sets_the_carrier_after_the_mode_and_drops_stale_text) {
  values["rx.get_data"] = "N0AAA ACK? N0CALL ";
  start({{"mode", "qpsk500"}, {"carrier_hz", "1200"}});
  EXPECT_THAT(orders(), ElementsAre(R"(modem.set_by_name "QPSK500")", "modem.set_carrier 1200"));
  EXPECT_TRUE(port.up);
  EXPECT_THAT(port.heard, IsEmpty());
}

TEST_F(fldigi_modem, is_down_in_a_mode_that_cannot_carry_the_text_and_names_the_setting) {
  values["modem.get_name"] = "FSQ";
  start();
  EXPECT_FALSE(port.up);
  EXPECT_THAT(host->status.reason, HasSubstr("'FSQ'; set the option 'mode'"));
  values["modem.get_name"] = "PSK500R";
  pass(1s);
  EXPECT_EQ(port.traits.mode, "PSK500R");
}

TEST_F(fldigi_modem, follows_a_change_to_any_mode_that_carries_text_and_loses_none_of_it) {
  start({{"mode", "QPSK500"}, {"rsid", "true"}});
  EXPECT_THAT(orders(), ::testing::Contains("main.set_rsid true"));
  for (const auto* mode : {"PSK1000R", "PSK250RC3", "OLIVIA-64/2K", "A_LATER_MODE"}) {
    values.update({{"modem.get_name", mode}, {"rx.get_data", mode}});
    pass(1s);
    EXPECT_TRUE(port.up);
    EXPECT_EQ(port.traits.mode, mode);
    EXPECT_EQ(std::exchange(port.heard[0], ""), mode);
  }
  EXPECT_THAT(orders(), IsEmpty());
}

TEST_F(fldigi_modem, is_down_if_fldigi_does_not_have_the_mode_asked_for) {
  values["modem.set_by_name"] = "No such modem";
  start({{"mode", "PSK500X"}});
  EXPECT_FALSE(port.up);
  EXPECT_THAT(host->status.reason, HasSubstr("no mode 'PSK500X'"));
  EXPECT_THAT(fldigi::check_mode("rtty").value_or(""), HasSubstr("cannot carry"));
  EXPECT_THAT(fldigi::check_mode("SPK500R").value_or(""), HasSubstr("did you mean 'PSK500R'"));
  EXPECT_EQ(fldigi::mode_named("thor50X2"), "THOR50x2");
}

TEST_F(fldigi_modem, sees_an_olivia_signal_and_waits_for_its_last_block) {
  values["modem.get_name"] = "OLIVIA-8/250";
  start();
  values["modem.get_quality"] = 28;
  pass(9s);
  EXPECT_TRUE(port.busy);
  values["modem.get_quality"] = 0;
  pass(5s);
  values["rx.get_data"] = "N0AAA ";
  pass(3s);
  EXPECT_EQ(port.heard[0], "N0AAA <end>");
}

TEST_F(fldigi_modem, sends_by_the_literal_queue_and_is_done_when_tx_has_turned_to_rx) {
  start();
  modem->write("a^r<MYCALL>^", note_in(outcome));
  pass(500ms);
  EXPECT_THAT(orders(),
              ElementsAre("text.clear_tx", R"(text.add_tx_queu "a^r<MYCALL>^")", "main.tx"));
  values.update({{"main.get_trx_state", "TX"}, {"tx.get_data", "\r\2\ra^r<MYCALL>^"}});
  pass(10s);
  EXPECT_EQ(outcome, "");
  values["main.get_trx_state"] = "RX";
  pass(200ms);
  EXPECT_EQ(outcome, "done");
}

TEST_F(fldigi_modem, is_not_done_until_the_transmit_button_has_come_up_too) {
  start();
  modem->write("hello", note_in(outcome));
  values.update(
      {{"main.get_trx_state", "TX"}, {"main.get_trx_status", "tx"}, {"tx.get_data", "hello"}});
  pass(1s);
  values["main.get_trx_state"] = "RX";
  pass(1s);
  EXPECT_EQ(outcome, "");
  values["main.get_trx_status"] = "rx";
  pass(200ms);
  EXPECT_EQ(outcome, "done");
}

TEST_F(fldigi_modem, fails_a_write_that_never_keys_or_has_control_characters) {
  start();
  modem->write("a\bb", note_in(outcome));
  EXPECT_THAT(outcome, HasSubstr("control characters"));
  modem->write("hello", note_in(outcome));
  pass(4s);
  EXPECT_THAT(outcome, HasSubstr("did not transmit"));
  EXPECT_EQ(orders().back(), "text.clear_tx");
}

TEST_F(fldigi_modem, unkeys_and_leaves_nothing_queued_on_a_cancel_and_after_a_lost_connection) {
  start();
  for (const bool is_cancel : {true, false}) {
    modem->write("hello", note_in(outcome));
    pass(500ms);
    values["main.get_trx_status"] = "tx";
    orders();
    if (is_cancel) {
      modem->cancel_write();
    } else {
      fault = failure{"silent", "frozen"};
      pass(200ms);
      EXPECT_FALSE(port.up);
      fault.reset();
    }
    pass(2s);
    EXPECT_THAT(orders(), ElementsAre("main.rx", "main.abort", "text.clear_tx"));
    EXPECT_TRUE(port.up);
    values["main.get_trx_status"] = "rx";
    pass(200ms);
  }
}

TEST_F(fldigi_modem,
       fails_at_the_operators_abort_then_waits_and_empties_the_queue_before_the_next) {
  start();
  modem->write("hello", note_in(outcome));
  values.update({{"main.get_trx_status", "tx"}, {"tx.get_data", "he"}});
  pass(1s);
  values["main.get_trx_status"] = "rx";
  pass(59s);
  EXPECT_THAT(outcome, HasSubstr("stopped in fldigi"));
  EXPECT_TRUE(port.busy);
  EXPECT_THAT(host->status.reason, HasSubstr("its operator has stopped"));
  pass(2s);
  EXPECT_FALSE(port.busy);
  orders();
  values["main.get_trx_status"] = "tx";
  modem->write("next", note_in(outcome));
  pass(1s);
  EXPECT_THAT(orders(), ElementsAre("main.tx", "main.rx", "main.abort", "text.clear_tx"));
  values["main.get_trx_status"] = "rx";
  pass(200ms);
  EXPECT_THAT(orders(), ElementsAre("text.clear_tx", R"(text.add_tx_queu "next")", "main.tx"));
}

TEST_F(fldigi_modem, fails_in_receive_only_where_fldigi_says_tx_and_sends_nothing) {
  start();
  modem->write("hello", note_in(outcome));
  values.update({{"main.get_trx_state", "TX"}, {"main.get_trx_status", "tx"}});
  pass(10s);
  EXPECT_THAT(outcome, HasSubstr("receive only"));
  EXPECT_EQ(orders().back(), "text.clear_tx");
}

TEST_F(fldigi_modem, learns_the_speed_of_a_mode_that_has_not_been_timed) {
  values["modem.get_name"] = "BPSK31";
  start();
  modem->write(std::string(30, 'x'), note_in(outcome));
  values["main.get_trx_state"] = "TX";
  pass(1s);
  for (int second = 0; second < 10; ++second) {
    values["tx.get_data"] = "xxx";
    pass(1s);
  }
  values["main.get_trx_state"] = "RX";
  pass(1s);
  EXPECT_EQ(outcome, "done");
  EXPECT_NEAR(port.traits.characters_per_second, 3, 0.1);
  EXPECT_NEAR(in_seconds(port.traits.overhead), 1, 0.3);
  EXPECT_EQ(fldigi::mode_speeds(host->store()).traits_of("BPSK31").overhead, port.traits.overhead);
}

TEST_F(fldigi_modem, is_busy_for_a_signal_and_its_tail_but_not_for_noise_or_digital_silence) {
  start();
  const auto hear = [&](int quality, const char* text, duration time = 100ms) {
    values["modem.get_quality"] = quality;
    values["rx.get_data"] = text;
    pass(time);
    return port.busy;
  };
  EXPECT_FALSE(hear(6, "noise"));
  EXPECT_TRUE(hear(90, ""));
  EXPECT_TRUE(hear(100, "text"));
  EXPECT_TRUE(hear(0, "", 1400ms));
  EXPECT_FALSE(hear(0, "", 200ms));
  EXPECT_EQ(port.heard[0], "noisetext<end>");
  EXPECT_FALSE(hear(100, "", 4s));
  values["main.get_trx_state"] = "TX";
  EXPECT_TRUE(hear(0, ""));
}

TEST_F(fldigi_modem, is_set_to_a_mode_with_its_carrier_kept_and_keeps_that_through_a_reconnect) {
  start({{"mode", "QPSK500"}});
  orders();
  values.update({{"modem.get_carrier", 1200}, {"modem.get_name", "MFSK32"}});
  const auto answer = host->ask(fldigi::set_tuning{.mode = "mfsk32"});
  pass(1s);
  EXPECT_EQ(to_text(answer->fields), R"({"mode":"MFSK32","carrier_hz":1200})");
  EXPECT_THAT(orders(), ElementsAre(R"(modem.set_by_name "MFSK32")", "modem.set_carrier 1200"));
  fault = failure{"silent", "frozen"};
  pass(200ms);
  fault.reset();
  pass(2s);
  EXPECT_THAT(orders(), ElementsAre(R"(modem.set_by_name "MFSK32")"));
  EXPECT_THAT(host->ask(fldigi::set_tuning{.mode = "CW"})->error.message,
              HasSubstr("field 'mode'"));
  EXPECT_THAT(host->ask(fldigi::set_tuning{.carrier_hz = 5})->error.message,
              HasSubstr("200 to 3800"));
  modem->write("hello", note_in(outcome));
  EXPECT_EQ(host->ask(fldigi::set_tuning{.carrier_hz = 900})->error.code, "busy");
}

TEST_F(fldigi_modem, restores_the_carrier_only_if_a_new_mode_has_reset_it) {
  start({{"carrier_hz", "1200"}});
  orders();
  values.update({{"modem.get_carrier", 1232}, {"modem.get_name", "PSK1000R"}});
  pass(1s);
  EXPECT_THAT(orders(), IsEmpty());
  values.update({{"modem.get_carrier", 1500}, {"modem.get_name", "PSK250RC3"}});
  pass(1s);
  EXPECT_THAT(orders(), ElementsAre("modem.set_carrier 1200"));
}

TEST_F(fldigi_modem, does_not_try_again_where_no_http_has_ever_come_from) {
  fault = failure{"silent", "no answer"};
  start();
  pass(1h);
  EXPECT_EQ(exchanges, 1);
  EXPECT_THAT(host->status.reason, HasSubstr("Set 'port'"));
}

TEST(xmlrpc, reads_fldigis_bare_strings_broken_base64_and_faults) {
  const auto reply = [](const std::string& value) {
    return "<methodResponse><params><param><value>" + value +
           "</value></param></params></methodResponse>";
  };
  EXPECT_EQ(fldigi::decode_reply(reply("RX"), 1)->at(0), "RX");
  EXPECT_EQ(fldigi::decode_reply(reply("<base64>YWJj\n/w==</base64>"), 1)->at(0), "abc\xFF");
  EXPECT_THAT(fldigi::decode_reply(
                  "<methodResponse><fault><value><struct><member><name>faultString</name>"
                  "<value>type error</value></member></struct></value></fault></methodResponse>",
                  1)
                  .error()
                  .message,
              HasSubstr("type error"));
  EXPECT_EQ(to_text(fldigi::decode_reply(reply("<i4>1500</i4>"), 1)->at(0)), "1500");
  EXPECT_FALSE(fldigi::decode_reply("<html>", 1));
  EXPECT_FALSE(fldigi::decode_reply(reply("RX"), 4));
  EXPECT_THAT(
      fldigi::encode_calls({{"m", json::array({50.0, 50, "<&"})}}),
      ::testing::AllOf(HasSubstr("<double>50<"), HasSubstr("<int>50<"), HasSubstr("&lt;&amp;")));
}

}  // namespace
}  // namespace hambridge::test
