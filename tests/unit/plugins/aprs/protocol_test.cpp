#include "aprs/protocol.hpp"

#include "aprs/kiss.hpp"
#include "aprs/message.hpp"
#include "hambridge/places/object.hpp"
#include "hambridge/testing/sandbox.hpp"
#include "hambridge/text.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

using ::testing::EndsWith;
using ::testing::SizeIs;

class aprs_station : public testing::sandbox {
 public:
  explicit aprs_station(std::initializer_list<std::pair<const std::string, std::string>> given = {},
                        std::map<std::string, json> stored = {{"number", 0}})
      : sandbox(aprs::describe(), given), is_kiss_(options().text("framing") == "kiss") {
    storage.values = std::move(stored);
    radio.set_up(false);
    start();
    radio.set_up(true);
    clock.run();
  }

  void hear_packet(const std::string& text) {
    radio.receive(is_kiss_ ? aprs::write_kiss(aprs::read_packet(text).value(), 0) : text + "\r\n");
    clock.run();
  }

  /// What it has sent since the last call, as text.
  std::vector<std::string> sent(duration after = {}) {
    clock.advance(after);
    std::vector<std::string> all;
    for (const auto& each : std::exchange(radio.transmitted, {})) {
      const auto frame = each.bytes.substr(2, each.bytes.size() - 3);
      all.push_back(is_kiss_ ? write_packet(aprs::read_ax25(frame).value()) : each.bytes);
    }
    return all;
  }

  duration time_until_it_sends() {
    duration waited{};
    for (; radio.transmitted.empty() && waited < 1h; waited += 10ms) {
      clock.advance(10ms);
    }
    return waited;
  }

  auto send(const std::string& to, const std::string& text) {
    return ask("send", {{"to", to}, {"text", text}});
  }

  [[nodiscard]] std::size_t texts() const { return published<text_message>().size(); }

 private:
  bool is_kiss_;
};

void expect_meaning(const json& expected, aprs_station& station, const std::string& packet) {
  if (expected["type"] == "ack" || expected["type"] == "rej") {
    const auto read = aprs::read_message(aprs::read_packet(packet).value().data).value();
    EXPECT_EQ(json(read.number), expected["number"]);
    EXPECT_EQ(read.is,
              expected["type"] == "ack" ? aprs::message::kind::ack : aprs::message::kind::rej);
    EXPECT_THAT(station.events, IsEmpty());
    return;
  }
  ASSERT_THAT(station.events, SizeIs(1));
  EXPECT_EQ(json(station.events[0]->type),
            expected["type"] == "message" ? json("text") : expected["type"]);
  const json event = json::parse(station.events[0]->fields);
  for (const auto& [key, value] : expected.items()) {
    if (value.is_number()) {
      EXPECT_NEAR(event.at(key), value, key == "lat" || key == "lon" ? 0.00002 : 1) << key;
    } else if (key == "answer") {
      EXPECT_THAT(station.sent(),
                  ElementsAre(EndsWith(fmt::format("::{:<9}:{}", expected.value("from", ""),
                                                   expected.value("answer", "")))));
    } else if (key != "type" && key != "number" && key != "reply_ack") {
      EXPECT_EQ(event.at(key), value) << key;
    }
  }
}

TEST(aprs_vectors, pass_as_kiss_byte_by_byte_and_as_lines_from_a_server) {
  const auto vectors = shared_vectors("aprs/vectors.jsonl");
  if (vectors.empty()) {
    GTEST_SKIP() << no_vectors;
  }
  for (const auto& each : vectors) {
    SCOPED_TRACE(each.value("name", ""));
    const std::string own = each["expect"].value("to", "N0CALL");
    aprs_station tnc({{"from", own}}, {});
    for (const char byte : from_hex(each["hex"])) {
      tnc.radio.receive({&byte, 1});
    }
    tnc.clock.run();
    expect_meaning(each["expect"], tnc, each["tnc2"]);
    json unanswered = each["expect"];
    unanswered.erase("answer");
    aprs_station listener({{"from", own}, {"framing", "aprs-is"}}, {});
    listener.hear_packet(each["tnc2"]);
    expect_meaning(unanswered, listener, each["tnc2"]);
  }
}

TEST(aprs_receiving, acknowledges_every_copy_and_delivers_one_also_after_a_restart) {
  aprs_station station;
  station.hear_packet("N0AAA-7>APZ001::N0CALL   :Hello{AB}");
  station.clock.advance(20min);
  station.hear_packet("N0CCC>APZ001:}N0AAA-7>APZ001,TCPIP,N0CCC*::N0CALL   :Hello{AB}12 ");
  EXPECT_THAT(station.sent(), ElementsAre("N0CALL>APZHBR,WIDE1-1,WIDE2-1::N0AAA-7  :ackAB}",
                                          EndsWith("::N0AAA-7  :ackAB}12")));
  EXPECT_EQ(station.texts(), 1U);
  aprs_station restarted({}, station.storage.values);
  restarted.hear_packet("N0AAA-7>APZ001::N0CALL   :Hello{AB}");
  restarted.hear_packet("N0AAA-7>APZ001::N0CALL   :acknowledged, thanks{AB}");
  EXPECT_EQ(restarted.texts(), 1U);
  EXPECT_THAT(restarted.sent(), SizeIs(2));
}

TEST(aprs_receiving, acknowledges_nothing_that_is_not_ours_not_saved_or_behind_a_closed_gate) {
  aprs_station station;
  station.hear_packet("N0AAA>APZ001::N0CALL-1 :Other SSID{1");
  station.hear_packet("N0AAA>APZ001::BLN1     :Bulletin{2");
  station.hear_packet("N0AAA>APZ001::N0CALL   :No number");
  station.storage.fault = {"storage", "full"};
  station.hear_packet("N0AAA>APZ001::N0CALL   :Not saved{3");
  station.storage.fault.reset();
  station.hear("host", gate_state{.transmit = true, .inhibited = true});
  station.clock.run();
  station.hear_packet("N0AAA>APZ001::N0CALL   :Inhibited{4");
  EXPECT_THAT(station.sent(), IsEmpty());
  EXPECT_EQ(station.texts(), 5U);
}

TEST(aprs_receiving, leaves_the_start_of_a_frame_to_the_next_instance) {
  const auto frame = aprs::write_kiss({.from = "N0AAA", .data = ":N0CALL   :Hello"}, 0);
  aprs_station before;
  before.radio.receive(frame.substr(0, 20));
  before.stop();
  aprs_station after;
  after.radio.receive(before.radio.left_over + frame.substr(20));
  EXPECT_EQ(after.texts(), 1U);
}

TEST(aprs_receiving, tells_a_copy_from_the_same_words_said_again) {
  aprs_station station;
  for (int round = 0; round < 2; ++round, station.clock.advance(10min)) {
    for (const char* data : {":BLN1     :Net at 7", ":N0CALL   :PING", "!3830.74N/09815.40W-",
                             ":N0AAA    :PARM.Volts", ">Status"}) {
      station.hear_packet("N0AAA>APZ001:"s + data);
      station.hear_packet("N0AAA>APZ001,WIDE1-1:"s + data);
      station.hear_packet("N0CALL>APZHBR:"s + data);
    }
  }
  EXPECT_EQ(station.texts(), 3U);
  EXPECT_THAT(station.published<position>(), SizeIs(2));
}

TEST(aprs_sending, tries_with_doubling_waits_and_then_says_that_nobody_answered) {
  aprs_station station({{"tries", "3"}});
  const auto answer = station.send("n0bbb-10", "Hi");
  EXPECT_THAT(station.sent(), ElementsAre(EndsWith("::N0BBB-10 :Hi{1")));
  for (const auto wait : {32s, 64s}) {
    const auto waited = station.time_until_it_sends();
    EXPECT_TRUE(waited >= wait && waited <= wait + 8s) << waited.count();
    EXPECT_THAT(station.sent(), ElementsAre(EndsWith("::N0BBB-10 :Hi{1")));
  }
  station.hear_packet("N0BBB>APZ001::N0CALL   :ack1");
  station.hear_packet("N0BBB-10>APZ001::N0CALL   :ack2");
  station.hear_packet("N0BBB-10>APZ001::N0CCC    :ack1");
  EXPECT_THAT(station.sent(136s), IsEmpty());
  EXPECT_EQ(to_text(answer->fields), R"({"parts":1,"acked":false,"parts_acked":0})");
}

TEST(aprs_sending, two_stations_that_began_together_come_apart) {
  constexpr duration packet_time = 1s;
  for (int number = 0; number < 20; ++number) {
    aprs_station one({}, {{"number", number}});
    aprs_station other({{"from", "N0AAA"}}, {{"number", number}});
    one.send("N0BBB", "Hi");
    other.send("N0BBB", "Hi");
    duration apart{};
    for (int tries = 1; tries < 6 && abs(apart) < packet_time; ++tries) {
      EXPECT_EQ(one.sent().size() + other.sent().size(), 2U);
      apart += one.time_until_it_sends() - other.time_until_it_sends();
    }
    EXPECT_GE(abs(apart), packet_time) << number;
  }
}

TEST(aprs_sending, sends_one_part_at_a_time_to_each_station_and_takes_any_kind_of_answer) {
  aprs_station station;
  const auto first = station.send("N0BBB", std::string(67, 'a') + "b");
  const auto second = station.send("N0BBB", "Next");
  station.send("N0CCC", "Other");
  EXPECT_THAT(station.sent(), ElementsAre(EndsWith("aa{1"), EndsWith(":Other{2")));
  station.hear_packet("N0BBB>APZ001::N0CALL   :ack1");
  EXPECT_THAT(station.sent(), ElementsAre(EndsWith(":b{3")));
  station.hear_packet("N0BBB>APZ001::N0CALL   :Got it{AB}3");
  EXPECT_THAT(station.sent(), ::testing::Contains(EndsWith(":Next{4")));
  station.hear_packet("N0BBB>APZ001::N0CALL   :rej4");
  EXPECT_EQ(to_text(first->fields), R"({"parts":2,"acked":true,"parts_acked":2})");
  EXPECT_EQ(to_text(second->fields),
            R"({"parts":1,"acked":false,"parts_acked":0,"rejected":true})");
}

TEST(aprs_sending, lets_no_text_end_a_line_or_pass_for_an_ack) {
  aprs_station station;
  const auto answer = station.send("BLN1", "a{1|~\r\nN0ZZZ>APRS:x");
  station.send("CQ", "ack12");
  EXPECT_THAT(station.sent(),
              ElementsAre(EndsWith("::BLN1     :a(1/-  N0ZZZ>APRS:x"), EndsWith(":Ack12")));
  EXPECT_EQ(answer->fields["replaced"], json({"{", "|", "~", "\r", "\n"}));
  for (const char* to : {"", "N0BBB:x", "N0BBB\n", "KD9ABC-100"}) {
    EXPECT_THAT(station.send(to, "x")->error.message, HasSubstr("field 'to'"));
  }
  EXPECT_EQ(station.send("N0BBB", std::string(600, 'x'))->error.code, "too_long");
}

TEST(aprs_sending, splits_any_text_into_whole_characters_and_loses_none) {
  check_property([] {
    std::string text = "x";
    for (const auto each : *rc::gen::container<std::vector<int>>(rc::gen::inRange(0, 4))) {
      text += std::array{"word", " é", "画像", "€"}.at(static_cast<std::size_t>(each));
    }
    const auto parts = aprs::split_text(text);
    RC_ASSERT(join(parts, "") == text);
    RC_ASSERT(std::ranges::all_of(parts, [](const auto& part) {
      return part.size() <= 67 && json::accept('"' + part + '"');
    }));
  });
}

TEST(aprs_reports, go_once_in_30_s_for_each_station_and_each_object) {
  aprs_station station({{"path", "wide2-2"}});
  station.clock.set_wall_clock(*parse_time("2026-06-15T14:30:00Z"));
  const json place{{"lat", 38.512333}, {"lon", -98.256667}};
  const auto report = [&](json fields) {
    fields.update(place);
    const auto answer = station.ask("report", fields);
    return join(station.sent()) + answer->error.code;
  };
  EXPECT_EQ(report({{"course", 0}, {"speed_knots", 3}, {"altitude_m", -3}, {"comment", "a\nb"}}),
            "N0CALL>APZHBR,WIDE2-2:=3830.74N/09815.40W-360/003/A=-00010a b");
  EXPECT_EQ(report({{"name", "SHELTER"}, {"killed", true}, {"symbol", "/h"}}),
            "N0CALL>APZHBR,WIDE2-2:;SHELTER  _151430z3830.74N/09815.40Wh");
  EXPECT_EQ(report({{"from", "N0AAA  B"}}),
            "N0CALL>APZHBR,WIDE2-2:}N0AAA-B>APDPRS,DSTAR,N0CALL*:!3830.74N/09815.40W.");
  station.clock.advance(29s);
  EXPECT_EQ(report(json::object()), "too_soon");
  station.clock.advance(1s);
  EXPECT_THAT(report(json::object()), HasSubstr(":=3830"));
  EXPECT_EQ(report({{"raw", "$GPRMC"}}), "invalid");
  station.radio.set_up(false);
  EXPECT_EQ(report({{"from", "N0CCC"}}), "link_down");
}

class aprs_is : public ::testing::Test {
 protected:
  void log_in(const std::string& verdict = "verified") {
    station.hear_packet("# aprsc");
    station.hear_packet("# logresp N0CALL " + verdict + ", server T2");
  }

  aprs_station station{{{"framing", "aprs-is"}, {"passcode", "13023"}, {"filter", "m/50"}}};
};

TEST_F(aprs_is, sends_nothing_before_the_greeting_and_no_packet_before_it_is_verified) {
  station.send("N0BBB", "Hi");
  EXPECT_THAT(station.sent(5s), IsEmpty());
  EXPECT_EQ(station.radio.written, "");
  log_in();
  EXPECT_THAT(
      station.radio.written,
      ::testing::MatchesRegex("user N0CALL pass 13023 vers hambridge [0-9.]+ filter m/50\r\n"));
  EXPECT_THAT(station.sent(1s), ElementsAre("N0CALL>APZHBR,TCPIP*::N0BBB    :Hi{1\r\n"));
}

TEST_F(aprs_is, names_a_wrong_passcode_and_a_silent_server) {
  log_in("unverified");
  EXPECT_FALSE(station.status.up);
  EXPECT_THAT(station.status.reason, HasSubstr("unverified"));
  EXPECT_EQ(station.send("N0BBB", "Hi")->error.code, "listen_only");
  station.clock.advance(90s);
  EXPECT_THAT(station.status.reason, HasSubstr("silent"));
  EXPECT_EQ(station.radio.reconnections, 1);
}

TEST_F(aprs_is, only_listens_without_a_passcode) {
  aprs_station listener({{"framing", "aprs-is"}});
  listener.hear_packet("# aprsc");
  listener.hear_packet("# logresp N0CALL unverified, server T2");
  listener.hear_packet("N0AAA>APZ001,TCPIP*,qAC,T2::N0CALL   :Hello{1");
  EXPECT_THAT(listener.radio.written, HasSubstr(" pass -1 "));
  EXPECT_TRUE(listener.status.up && listener.texts() == 1 && listener.sent().empty());
}

TEST_F(aprs_is, gets_a_dprs_packet_unchanged_unless_its_path_forbids_that) {
  log_in();
  const auto pass_on = [this](const std::string& path, const char* data) {
    station.hear_packet("# still here");
    const auto answer = station.ask("report", {{"from", "N0AAA-7"},
                                               {"lat", 38.512333},
                                               {"lon", -98.256667},
                                               {"symbol", "/["},
                                               {"raw", "N0AAA-7>API705," + path + ':' + data}});
    return join(station.sent(30s)) + answer->error.code;
  };
  const char* place = "/143000h3830.74N/09815.40W[";
  EXPECT_EQ(pass_on("DSTAR*", place), "N0AAA-7>API705,DSTAR*,qAO,N0CALL:"s + place + "\r\n");
  for (const char* path : {"NOGATE", "DSTAR*,RFONLY", "TCPIP*", "TCPXX", "DSTAR*,qAR,N0BBB"}) {
    EXPECT_EQ(pass_on(path, place), "not_allowed") << path;
  }
  EXPECT_EQ(pass_on("DSTAR*", ":N0BBB    :forged"),
            "N0AAA-7>APDPRS,DSTAR*,qAO,N0CALL:!3830.74N/09815.40W[\r\n");
}

}  // namespace
}  // namespace hambridge::test
