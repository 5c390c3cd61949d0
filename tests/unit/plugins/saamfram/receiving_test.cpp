#include "hambridge/text.hpp"
#include "plugins/saamfram/stations.hpp"

namespace hambridge::test {
namespace {

class saamfram_recipient : public ::testing::Test {
 protected:
  saamfram_station us;
  foreign_message road;  // Four fragments, to N0AAA and N0BBB.
  foreign_message fuel{"Fuel is on its way to you today", "52ed7ca9_122f7939"};
  std::string ack = "N0CALL ACK N0AAA ";
  std::string poll = "      N0AAA ACK? N0CALL ";
  std::string eos = "N0CALL: @NET EOS N0CALL ";
};

TEST_F(saamfram_recipient, answers_unasked_only_as_the_first_in_the_list) {
  EXPECT_EQ(us.after(road.first_send(), 249ms), "");
  EXPECT_EQ(us.after("", 1ms), ack);
  saamfram_station second("N0BBB");
  EXPECT_EQ(second.after(road.first_send()), "");
  EXPECT_EQ(second.after(poll), "");
  EXPECT_EQ(second.after("N0BBB ACK? N0CALL "), "N0CALL ACK N0BBB ");
  EXPECT_TRUE(second.forms().at(0).for_us);
}

TEST_F(saamfram_recipient, asks_only_for_what_is_missing) {
  // Without the second fragment it cannot know that it is first in the list.
  EXPECT_EQ(us.after(road.first_send({1, 3})), "");
  EXPECT_EQ(us.after(poll), "N0CALL KCAN (F2,F4) N0AAA ");
  EXPECT_EQ(us.after(road.resend({3})), "N0CALL KCAN (F2) N0AAA ");
  EXPECT_THAT(us.forms(), IsEmpty());
  EXPECT_EQ(us.after(road.resend({1})), ack);
  EXPECT_EQ(us.forms().at(0).values->at("message"), "Route 9 is closed at the bridge");
}

TEST_F(saamfram_recipient, copies_others_traffic_in_silence) {
  saamfram_station listener("N0ZZZ");
  EXPECT_EQ(listener.after(road.first_send({2}) + "N0CALL KCAN (F3) N0AAA " + road.resend({2})),
            "");
  EXPECT_FALSE(listener.forms().at(0).for_us);
}

TEST_F(saamfram_recipient, shows_fragments_as_they_come) {
  us.after(" N0CALL: @NET  BOS " + road.fragments({0, 2}), 0s);
  EXPECT_EQ(
      to_text(encode(us.published<sf::progress>().back())),
      R"({"direction":"in","stage":"receiving","from":"N0CALL","total":4,"fragments":[1,3],"recipients":[]})");
}

TEST_F(saamfram_recipient, does_not_take_a_fade_for_the_end) {
  const auto wire = road.first_send();
  EXPECT_EQ(us.after(wire.substr(0, 100), 10s), "");
  EXPECT_EQ(us.after(wire.substr(120)), "N0CALL KCAN (F3) N0AAA ");
}

TEST_F(saamfram_recipient, gives_nameless_fragments_to_whoever_polls) {
  EXPECT_EQ(us.after("xx" + road.fragments({1, 2, 3}) + "E~M N"), "");
  EXPECT_EQ(us.after(poll), "N0CALL KCAN (F1) N0AAA ");
  EXPECT_EQ(us.after(road.resend({0})), ack);
  EXPECT_EQ(us.forms().at(0).from, "N0CALL");
}

TEST_F(saamfram_recipient, neither_delivers_nor_acknowledges_a_wrong_message_checksum) {
  road.pieces[2][10] = '#';
  EXPECT_EQ(us.after(road.first_send()), "N0CALL KCAN (ALL) N0AAA ");
  EXPECT_EQ(us.after(poll), "N0CALL KCAN (ALL) N0AAA ");
  EXPECT_THAT(us.forms(), IsEmpty());
  EXPECT_EQ(us.counters["bad_message_check"], 1);
}

TEST_F(saamfram_recipient, neither_delivers_nor_acknowledges_a_bomb) {
  const foreign_message bomb("{DATA~1_2~N0AAA~~25~s~EMAIL~1.3/999999999~}",
                             sf::wire_format::general);
  EXPECT_THAT(us.after(bomb.first_send()), HasSubstr("KCAN"));
  EXPECT_THAT(us.forms(), IsEmpty());
  EXPECT_EQ(us.counters["bad_message"], 1);
}

TEST_F(saamfram_recipient, gets_over_a_fragment_whose_number_noise_changed) {
  EXPECT_EQ(us.after(replace_all(road.first_send(), "[F2,4]", "[F3,4]") + poll),
            "N0CALL KCAN (F2) N0AAA ");
  EXPECT_EQ(us.after(road.resend({1})), ack);
}

TEST_F(saamfram_recipient, acknowledges_only_what_is_on_disk) {
  us.storage.fault = failure{"storage", "full"};
  EXPECT_EQ(us.after(road.first_send()), "");
  us.storage.fault.reset();
  EXPECT_EQ(us.after(poll), ack);
}

TEST_F(saamfram_recipient, delivers_once_and_acknowledges_every_time) {
  for (const auto& heard :
       {road.first_send(), poll, road.resend({0, 1, 2, 3}), eos + road.first_send()}) {
    EXPECT_EQ(us.after(heard), ack);
  }
  EXPECT_EQ(us.forms().size(), 1);

  saamfram_station restarted("N0AAA", {{"format", "js8"}}, us.storage.values);
  const foreign_message in_capitals(
      "{DATA~52ED7CA9_122F7938~N0AAA;N0BBB~~25~ROAD~EMAIL~1.0~ROUTE 9 IS CLOSED AT THE BRIDGE}",
      sf::wire_format::js8);
  EXPECT_EQ(restarted.after(in_capitals.first_send()), ack);
  EXPECT_THAT(restarted.forms(), IsEmpty());
}

TEST_F(saamfram_recipient, delivers_two_different_messages_with_one_id) {
  us.after(road.first_send() + eos + foreign_message("Something else").first_send());
  EXPECT_EQ(us.forms().size(), 2);
}

TEST_F(saamfram_recipient, never_mixes_two_messages_with_the_same_total) {
  us.after(road.first_send({1, 3}));
  EXPECT_EQ(us.after(fuel.first_send({2})), "N0CALL KCAN (F3) N0AAA ");
  // Even if the EOS and the BOS between them were lost.
  EXPECT_EQ(us.after(road.fragments({0, 2}) + "EOM N0CALL "), "");
  EXPECT_EQ(us.after(poll), "N0CALL KCAN (F2,F4) N0AAA ");
  EXPECT_FALSE(us.counters.contains("bad_message_check"));
}

TEST_F(saamfram_recipient, adds_to_what_it_kept_of_a_message_that_comes_again_later) {
  us.after(road.first_send({3}) + eos + fuel.first_send() + eos);
  EXPECT_EQ(us.after(road.first_send({2})), "N0CALL ACK N0AAA ");
  EXPECT_EQ(us.forms().size(), 2);
}

TEST_F(saamfram_recipient, keeps_two_senders_apart) {
  us.after(road.first_send({3}));
  us.after(fuel.first_send({2}, "N0XYZ"));
  EXPECT_EQ(us.after(poll), "N0CALL KCAN (F4) N0AAA ");
  EXPECT_EQ(us.after(road.resend({3})), ack);
  EXPECT_EQ(us.after("N0AAA ACK? N0XYZ "), "N0XYZ KCAN (F3) N0AAA ");
  EXPECT_EQ(us.after("N0AAA ACK? N0NEW "), "N0NEW KCAN (ALL) N0AAA ");
}

TEST_F(saamfram_recipient, does_not_acknowledge_a_new_message_on_the_strength_of_an_old_one) {
  for (const auto& [between, wait] : {std::pair{eos, 2s}, {""s, 31s}}) {
    us.after(road.first_send());
    us.after(between, wait);
    EXPECT_EQ(us.after(poll), "N0CALL KCAN (F1) N0AAA ");
    EXPECT_THAT(us.after(fuel.resend({0})), HasSubstr("KCAN"));
  }
  us.after(road.first_send());
  us.after("", 31s);
  us.after(poll);
  EXPECT_EQ(us.after(road.resend({0})), ack);
}

TEST_F(saamfram_recipient,
       is_not_held_up_by_an_old_message_when_it_missed_the_start_of_a_longer_one) {
  const foreign_message longer(std::string(60, 'x'), "52ed7ca9_122f7939");
  for (const auto& old : {road.first_send(), road.first_send({0}), road.first_send({3})}) {
    us.after(old + eos);
    EXPECT_THAT(us.after(poll), HasSubstr("KCAN (F1"));
    EXPECT_EQ(us.after(longer.resend({0})), "N0CALL KCAN (F2-5) N0AAA ");
  }
}

TEST_F(saamfram_recipient, is_not_misled_by_a_spoilt_callsign) {
  EXPECT_EQ(us.after(replace_all(road.first_send({2}), "N0CALL:", "N0CAL:")),
            "N0CALL KCAN (F3) N0AAA ");
  us.after(road.resend({1}, "N0@BB"));
  EXPECT_EQ(us.after(poll), "N0CALL KCAN (F3) N0AAA ");
}

TEST_F(saamfram_recipient, does_not_acknowledge_a_message_that_was_not_for_it) {
  us.after(foreign_message("For others", "52ed7ca9_1", {"N0BBB"}).first_send());
  EXPECT_THAT(us.after(poll), HasSubstr("KCAN"));
}

TEST_F(saamfram_recipient,
       does_not_acknowledge_the_message_of_a_station_that_talked_over_the_sender) {
  const foreign_message other("For you too", "1_2");
  for (const auto* tail : {"EOM K1BAD ", ""}) {
    saamfram_station station;
    EXPECT_EQ(station.after(poll), "N0CALL KCAN (ALL) N0AAA ");
    EXPECT_THAT(station.after("N0CALL: N0AAA [F1,4]{DAe t" + other.fragments({0, 1, 2}) + tail),
                Not(HasSubstr("N0CALL ACK")));
    ASSERT_EQ(station.forms().size(), 1U);
    EXPECT_THAT(station.after(poll), HasSubstr("KCAN"));
  }
}

TEST_F(saamfram_recipient, stays_silent_after_an_abort) {
  EXPECT_EQ(us.after(road.first_send({1}) + " N0CALL: @NET ABORT N0CALL "), "");
}

TEST_F(saamfram_recipient, takes_no_command_from_a_fragment_that_it_has_tuned_in_to) {
  const std::string quoted =
      "he sent N0AAA ACK? N0EEE and N0X: N0AAA SAAM? N0X and then nothing more";
  for (const auto& [format, rest] : {std::pair{"general", "[AB]EOM N0CALL "},
                                     {"general", "[A#][F4,4]x[AB]EOM N0CALL "},
                                     {"js8", "[4ABCD/E N0CALL "}}) {
    for (const std::size_t read_size : {1U, 500U}) {
      saamfram_station station("N0AAA", {{"format", format}});
      const auto wire = quoted + rest;
      for (std::size_t at = 0; at < wire.size(); at += read_size) {
        EXPECT_EQ(station.after(wire.substr(at, read_size), 20ms), "");
      }
      EXPECT_EQ(station.after("", 1min), "") << rest;
      EXPECT_THAT(station.published<sf::notice>(), IsEmpty());
    }
  }
}

TEST_F(saamfram_recipient, answers_a_poll_in_time_though_noise_never_stops) {
  std::string answer = us.after(poll, 0s);
  for (int step = 0; step < 25; ++step) {
    answer += us.after("ee t", 100ms);
  }
  EXPECT_EQ(answer, "N0CALL KCAN (ALL) N0AAA ");
}

TEST_F(saamfram_recipient, reads_a_subject_whose_brackets_saam_mail_has_left_as_they_are) {
  for (const auto& [format, subject] :
       {std::pair{"general", "a [b] c"}, {"general", "[AB] [OK] x[ y"}, {"js8", "A [B] C"}}) {
    saamfram_station station("N0AAA", {{"format", format}});
    const foreign_message form(fmt::format("{{DATA~1_2~N0AAA~NORMAL~25~{}~EMAIL~1.3~X}}", subject),
                               format_named(format));
    EXPECT_EQ(station.after(form.first_send()), ack) << subject;
    EXPECT_EQ(station.forms().at(0).subject, subject);
  }
}

TEST_F(saamfram_recipient, hears_a_poll_through_endless_noise) {
  us.after(" N0CALL: @NET  BOS " + road.fragments({0, 1}) + "[F3,4]cut", 0s);
  for (int i = 0; i < 100; ++i) {
    EXPECT_EQ(us.after("ee t", 100ms), "");
  }
  EXPECT_EQ(us.after(poll + "ee", 300ms), "N0CALL KCAN (F3-4) N0AAA ");
}

TEST_F(saamfram_recipient, answers_a_query_at_most_once_a_minute) {
  saamfram_station member("N0AAA", {{"groups", "@club"}});
  EXPECT_EQ(member.after(" N0CALL: @OTHER SAAM? N0CALL ", 1min), "");
  EXPECT_EQ(member.after(" N0CALL: @CLUB SAAM? N0CALL ", 30s), " N0AAA: @CLUB SAAM N0AAA ");
  EXPECT_EQ(member.after(" N0CALL: N0AAA SAAM? N0CALL ", 30s), "");
  EXPECT_EQ(member.after(" N0CALL: N0AAA SAAM? N0CALL "), " N0AAA: N0CALL SAAM N0AAA ");
}

TEST_F(saamfram_recipient, is_the_same_station_with_a_portable_prefix_or_suffix_but_not_an_ssid) {
  for (const auto& [own, listed, is_same] : {std::tuple{"KD9ABC/P", "KD9ABC", true},
                                             {"KD9ABC", "VE3/KD9ABC", true},
                                             {"KD9ABC-1/M", "KD9ABC-1", true},
                                             {"KD9ABC", "KD9ABC-1", false},
                                             {"KD9ABC-1", "KD9ABC/P", false}}) {
    saamfram_station station(own);
    const auto answer = is_same ? fmt::format("N0CALL ACK {} ", own) : "";
    EXPECT_EQ(station.after(foreign_message("x", "1_2", {listed}).first_send()), answer);
    EXPECT_EQ(station.after(fmt::format("{} ACK? N0CALL ", listed)), answer);
    EXPECT_EQ(station.forms().at(0).for_us, is_same) << own << listed;
  }
}

class js8_recipient : public ::testing::Test {
 protected:
  static foreign_message in_js8(const std::string& text, const std::string& id) {
    return foreign_message(text, id, {"N0AAA"}, sf::wire_format::js8);
  }

  saamfram_station us{"N0AAA", {{"format", "js8"}}};
  foreign_message road = in_js8("ROUTE 9 IS CLOSED AT THE BRIDGE TODAY",
                                "52ED7CA9_122F7938");  // Four and the checksum.
};

TEST_F(js8_recipient, drops_a_fragment_with_a_lost_frame_whether_marked_or_not) {
  for (const auto& gap : {std::string(lost_frames_marker), ""s}) {
    EXPECT_EQ(us.after(replace_all(road.first_send(), "IS CLOSED", gap)),
              "N0CALL KCAN -2/E N0AAA ");
    // As Saam-Mail resends: without the checksum fragment.
    EXPECT_EQ(us.after(road.resend({2})), "N0CALL ACK N0AAA ");
    us.after("N0CALL: @NET EOS N0CALL ");
    road = in_js8("ROUTE 8 IS CLOSED AT THE BRIDGE TODAY", "52ED7CA9_122F7939");
  }
  EXPECT_EQ(us.forms().size(), 2);
}

TEST_F(js8_recipient, lists_what_it_has_while_the_total_is_unknown) {
  EXPECT_EQ(us.after("N0CALL: N0AAA  ACK? N0CALL"), "N0CALL KCAN ++/E N0AAA ");
  us.after("N0CALL: @NET  BOS " + road.fragments({0, 1, 2}) + "[3HE……", 5s);
  EXPECT_EQ(us.after("N0CALL: N0AAA  ACK? N0CALL"), "N0CALL KCAN +[02/E N0AAA ");
}

TEST_F(js8_recipient, hears_several_offsets_at_once) {
  const std::vector wires{
      road.first_send(),
      in_js8("FUEL IS ON ITS WAY TO YOU, BY TRUCK..", "24E22FB_122F7938").first_send({}, "N0XYZ")};
  for (std::size_t at = 0; at < wires[0].size(); at += 10) {
    for (const int channel : {0, 1}) {
      const auto& wire = wires.at(static_cast<std::size_t>(channel));
      us.radio.receive(wire.substr(std::min(at, wire.size()), 10), channel);
    }
  }
  const auto replies = us.after("");
  EXPECT_THAT(replies, HasSubstr("N0CALL ACK N0AAA "));
  EXPECT_THAT(replies, HasSubstr("N0XYZ ACK N0AAA "));
  EXPECT_EQ(us.forms().size(), 2);
}

TEST_F(js8_recipient, answers_unasked_in_the_next_slot_or_else_waits_for_the_poll) {
  for (const auto& [decoded_at, is_in_time] :
       {std::pair{3500ms, true}, {5900ms, true}, {6800ms, false}}) {
    saamfram_station station("N0AAA", {{"format", "js8"}});
    station.radio.set_kind(link_kind::frames);
    station.radio.modem = {.mode = "JS8 Turbo",
                           .characters_per_second = 1.7,
                           .slot = 6s,
                           .turnaround = 1500ms,
                           .a_slot_start = station.now()};
    const auto next_slot = station.now() + 6s;
    station.clock.advance(decoded_at);
    std::optional<time_point> given_up_at;
    station.radio.on_transmit = [&](const transmission& what, const completion& /*done*/) {
      given_up_at = station.now() + what.patience;
    };
    station.after(road.first_send(), 10s);
    EXPECT_EQ(given_up_at, is_in_time ? std::optional(next_slot + 250ms) : std::nullopt);
    given_up_at.reset();
    station.radio.receive("N0CALL: N0AAA  ACK? N0CALL ");
    station.radio.end_reception();
    station.clock.advance(2s);
    EXPECT_TRUE(given_up_at);
  }
}

}  // namespace
}  // namespace hambridge::test
