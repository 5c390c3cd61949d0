#include "dvtext/receiver.hpp"

#include "dvtext/frame.hpp"
#include "dvtext/position.hpp"
#include "hambridge/unicode.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

using dvtext::encode_dprs;

std::string frame(const std::string& text) {
  return dvtext::encode_text({.from = "N0AAA", .to = "N0BBB", .text = text});
}

std::string nmea(const std::string& sentence) {
  unsigned check = 0;
  for (const char c : sentence) {
    check ^= static_cast<unsigned char>(c);
  }
  return fmt::format("${}*{:02X}\r\n", sentence, check);
}

struct listener {
  void feed(std::string_view bytes) { note(receiver.feed(bytes, now)); }
  void wait(duration time) { note(receiver.tick(now += time)); }

  void note(const std::vector<dvtext::heard>& all) {
    for (const auto& each : all) {
      if (const auto* text = std::get_if<text_message>(&each)) {
        heard.push_back(text->text);
      } else if (const auto* words = std::get_if<dvtext::caption>(&each)) {
        heard.push_back(words->message.text);
      } else if (const auto* fix = std::get_if<position>(&each)) {
        heard.push_back(fmt::format("{} at {},{}", fix->from.value_or("?"), fix->lat, fix->lon));
        last_fix = *fix;
      } else if (const auto* bad = std::get_if<dvtext::rejected>(&each)) {
        rejected.emplace_back(to_string(bad->why));
      }
    }
  }

  dvtext::receiver receiver;
  time_point now;
  std::vector<std::string> heard;
  std::vector<std::string> rejected;
  position last_fix;
};

listener after(std::string_view bytes) {
  listener radio;
  radio.feed(bytes);
  radio.wait(1min);
  return radio;
}

rc::Gen<std::string> any_text() {
  const auto character =
      rc::gen::oneOf(rc::gen::inRange(0U, 0x80U), rc::gen::inRange(0x80U, 0xD800U),
                     rc::gen::inRange(0xF000U, 0x20000U));
  return rc::gen::map(
      rc::gen::nonEmpty(rc::gen::container<std::vector<unsigned>>(rc::gen::resize(100, character))),
      [](const std::vector<unsigned>& characters) {
        std::string text;
        for (const auto c : characters) {
          append_character(text, c);
        }
        return text;
      });
}

TEST(dv_frame, escapes_reserved_bytes_in_text_and_check) {
  // "N0AAA,N0BBB,0011" sums to 0x39F, and "a,$v" to 0x127.
  EXPECT_EQ(frame("a,$v"), "$$Msg,N0AAA,N0BBB,00119Fa\xEF\xAC\xEF\xA4v\x27\r\0"s);
  EXPECT_EQ(frame("XYb"), "$$Msg,N0AAA,N0BBB,00119FXYb\xEF\x93\r\0"s);
}

TEST(dv_receiver, gets_any_texts_back_however_the_reads_are_split) {
  check_property([] {
    const auto texts =
        *rc::gen::resize(20, rc::gen::container<std::vector<std::string>>(any_text()));
    std::string stream;
    for (const auto& text : texts) {
      stream += frame(text);
    }
    listener radio;
    for (std::string_view rest = stream; !rest.empty();) {
      const auto size =
          std::min(*rc::gen::resize(100, rc::gen::inRange<std::size_t>(1, 90)), rest.size());
      radio.feed(rest.substr(0, size));
      radio.feed(*rc::gen::element(""s, ""s, "\x11"s, "\x13"s));
      rest.remove_prefix(size);
    }
    RC_ASSERT(radio.heard == texts);
    RC_ASSERT(radio.rejected.empty());
  });
}

TEST(dv_receiver, delivers_the_good_frame_after_any_noise_or_cut_frame) {
  check_property(
      [](const std::string& noise) {
        const auto cut = frame(*any_text());
        const auto length = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, cut.size() - 1));
        const auto text = *any_text();
        RC_ASSERT(after(noise + cut.substr(0, length) + frame(text)).heard == std::vector{text});
      },
      500);
}

TEST(dv_receiver, never_delivers_a_frame_with_one_wrong_bit) {
  const auto good = frame("All well at the shelter");
  for (std::size_t bit = 0; bit < (good.size() - 1) * 8; ++bit) {
    auto bad = good;
    bad[bit / 8] = static_cast<char>(bad[bit / 8] ^ (1 << (bit % 8)));
    const bool is_case_of_check_digit = bad.substr(22, 2) == "9f";
    if (!is_case_of_check_digit) {
      const auto radio = after(bad + good);
      EXPECT_EQ(radio.heard.size(), 1) << printable(bad);
      EXPECT_THAT(radio.rejected, Not(IsEmpty())) << printable(bad);
    }
  }
}

TEST(dv_receiver, counts_each_fault_by_its_reason) {
  EXPECT_THAT(after("hello\r").rejected, ElementsAre("noise"));
  EXPECT_THAT(after("$$Msg,N0A").rejected, ElementsAre("cut_frame"));
  EXPECT_THAT(after("$$Msg,,N0BBB,001100a\r").rejected, ElementsAre("bad_header"));
  EXPECT_THAT(after("$$Msg,N0AAA,N0BBB,00119Eaa\r").rejected, ElementsAre("bad_header_check"));
  EXPECT_THAT(after("$$Msg,N0AAA,N0BBB,00119Fab\r").rejected, ElementsAre("bad_text_check"));
  EXPECT_THAT(after("$$Msg,N0AAA,N0BBB,00119F\r").rejected, ElementsAre("empty_text"));
  EXPECT_THAT(after("$$Pic,N0AAA,N0BBB,013Ejpeg\r").rejected, ElementsAre("bad_picture"));
}

TEST(dv_receiver, takes_a_bare_cr_as_the_check_only_if_a_second_follows) {
  const auto payload = "$$Msg,N0AAA,N0BBB,00119FXY\\\r"s;  // 0x58 + 0x59 + 0x5C = 0x10D
  EXPECT_THAT(after(payload + "\r\0"s).heard, ElementsAre("XY\\"));
  const auto radio = after(payload + "\0"s + frame("next"));
  EXPECT_THAT(radio.heard, ElementsAre("next"));
  EXPECT_THAT(radio.rejected, ElementsAre("bad_text_check"));
}

TEST(dv_receiver, delivers_the_text_of_a_picture) {
  EXPECT_THAT(after("$$Msg,N0AAA,N0BBB,00119Faa,02b\r").heard, ElementsAre("a"));
}

TEST(dv_receiver, refuses_a_caption_whose_trailer_overlaps_its_marker) {
  const auto radio = after("$$Msg,B6x\r" + frame("still here"));
  EXPECT_THAT(radio.rejected, ElementsAre("bad_header"));
  EXPECT_THAT(radio.heard, ElementsAre("still here"));
}

TEST(dv_receiver, repairs_invalid_utf8) {
  EXPECT_THAT(after(frame("a\xE3\x81")).heard, ElementsAre("a\uFFFD\uFFFD"));
}

TEST(dv_receiver, keeps_only_the_end_of_an_endless_line) {
  listener radio;
  for (int i = 0; i < 100; ++i) {
    radio.feed(std::string(1000, '$'));
  }
  EXPECT_EQ(dvtext::receiver(radio.receiver).take_unfinished().size(), dvtext::receiver::max_line);
  radio.feed(frame("still here"));
  EXPECT_THAT(radio.heard, ElementsAre("still here"));
  EXPECT_THAT(radio.rejected, ElementsAre("line_too_long", "noise"));
}

TEST(dv_receiver, waits_for_a_frame_that_comes_slowly) {
  listener radio;
  for (const char byte : frame("slow")) {
    radio.feed({&byte, 1});
    radio.wait(10s);
  }
  EXPECT_THAT(radio.heard, ElementsAre("slow"));
}

TEST(dprs, uses_crc_16_x25) {
  EXPECT_THAT(after("$$CRC906E,123456789\r").rejected, ElementsAre("bad_header"));
  EXPECT_THAT(after("$$CRC906F,123456789\r").rejected, ElementsAre("bad_position_check"));
}

TEST(dprs, gives_the_senders_own_position_only) {
  const auto heard = [](const std::string& data) {
    return after(encode_dprs("N0A-B>API51,DSTAR*:" + data)).heard;
  };
  EXPECT_THAT(heard("=1230.00S\\04515.00W>a:b,c"), ElementsAre("N0A-B at -12.5,-45.25"));
  EXPECT_THAT(heard("@010203z1230.00N/04515.00E>"), ElementsAre("N0A-B at 12.5,45.25"));
  for (const auto* other : {";SHELTER  *010203z1230.00N/04515.00E>", ")AID!1230.00N/04515.00E>",
                            "!1260.00N/04515.00E>", "!9030.00N/04515.00E>", "!1230.00N/18015.00E>",
                            "!0000.00N/00000.00E>", "!1230.00X/04515.00E>", "!1230.00N/045", ""}) {
    EXPECT_THAT(heard(other), IsEmpty()) << other;
  }
}

class nmea_fix : public ::testing::Test {
 protected:
  std::string gga = nmea("GPGGA,000000.00,1230.000,N,04515.0,W,1,05,2.0,10,M,,,,");
  std::string rmc = nmea("GNRMC,000000.00,A,1230.000,N,04515.0,W,,,010125,,");
  std::string identity = "N0AAA  B,on the way*00\r\n";
};

TEST_F(nmea_fix, is_reported_once_with_the_identity_line) {
  const auto radio = after(gga + rmc + identity);
  EXPECT_THAT(radio.heard, ElementsAre("N0AAA  B at 12.5,-45.25"));
  EXPECT_THAT(radio.rejected, IsEmpty());
}

TEST_F(nmea_fix, is_reported_without_a_name_after_two_seconds) {
  listener radio;
  radio.feed(gga);
  radio.wait(1999ms);
  EXPECT_THAT(radio.heard, IsEmpty());
  radio.wait(1ms);
  radio.feed(identity);
  EXPECT_THAT(radio.heard, ElementsAre("? at 12.5,-45.25"));
}

TEST_F(nmea_fix, is_not_given_to_the_next_texts_sender) {
  EXPECT_THAT(after(gga + frame("hi")).heard, ElementsAre("? at 12.5,-45.25", "hi"));
}

TEST_F(nmea_fix, is_not_given_to_a_later_radio_that_has_no_fix) {
  EXPECT_THAT(after(gga + nmea("GPGGA,,,,,,0,00,,,M,,M,,") + identity).heard,
              ElementsAre("? at 12.5,-45.25"));
}

TEST_F(nmea_fix, needs_its_checksum) {
  EXPECT_THAT(after(gga.substr(0, gga.size() - 5) + "\r\n").rejected,
              ElementsAre("bad_position_check"));
}

TEST_F(nmea_fix, is_not_given_to_a_later_radio_whose_sentence_cannot_be_read) {
  const auto elsewhere = nmea("GPGLL,5101.10,N,00201.20,W,000000,A");
  for (const auto& unread :
       {nmea("GPGLL,5101.10,X,00201.20,W,000000,A"), nmea("GPGLL,,,,,000000,V"), "$GPGLL,5\r\n"s,
        "$GPGLL,5101"s, "?" + elsewhere.substr(1), "$GPGLL,6" + elsewhere.substr(8)}) {
    EXPECT_THAT(after(gga + rmc + unread + nmea("GPGSA,A,3") + identity).heard,
                ElementsAre("? at 12.5,-45.25"))
        << unread;
  }
  EXPECT_THAT(after(gga + elsewhere + identity).heard,
              ElementsAre("? at 12.5,-45.25", "N0AAA  B at 51.018333,-2.02"));
}

TEST_F(nmea_fix, ends_with_its_over) {
  listener radio;
  radio.feed(gga);
  radio.note(radio.receiver.end_over());
  radio.feed(identity);
  EXPECT_THAT(radio.heard, ElementsAre("? at 12.5,-45.25"));
}

TEST_F(nmea_fix, joins_the_sentences_of_a_moving_station) {
  const auto radio = after(gga + nmea("GPGSV,1,1,00") +
                           nmea("GPRMC,000001,A,1230.012,N,04515.0,W,43.21,360.0,010125,,") +
                           "N0AAA   ,MV  north*7\r\n");
  EXPECT_THAT(radio.heard, ElementsAre("N0AAA at 12.5002,-45.25"));
  const auto& fix = radio.last_fix;
  EXPECT_EQ(std::tie(fix.altitude_m, fix.speed_knots, fix.course), std::tuple(10, 43.2, 0));
  EXPECT_EQ(std::tie(fix.grid, fix.symbol, fix.comment), std::tuple("GK72jm", "/>", "north"));
  EXPECT_EQ(after(gga + "N0AAA   ,BE  careful\r").last_fix.comment, "BE  careful");
  EXPECT_EQ(after(gga + "N0AAA   ,OD3 *00\r").last_fix.symbol, "3#");
}

TEST_F(nmea_fix, may_be_entered_by_hand_lack_leading_zeros_or_come_as_gll) {
  const auto heard = [this](const std::string& sentence) {
    return after(nmea(sentence) + identity).heard;
  };
  EXPECT_THAT(heard("GPGGA,,1230.00,N,04515.00,E,,,,10,M,,,,,"),
              ElementsAre("N0AAA  B at 12.5,45.25"));
  EXPECT_THAT(heard("GPGGA,1,930.000,S,7.500,W,1,3,0,1,M,0,M,,"),
              ElementsAre("N0AAA  B at -9.5,-0.125"));
  EXPECT_THAT(heard("GPRMC,1,A,30.000,N,515.000,E,0,0,010125,,"),
              ElementsAre("N0AAA  B at 0.5,5.25"));
  EXPECT_THAT(heard("GNGLL,1230.0000,N,04515.0000,E,1,A,A"), ElementsAre("N0AAA  B at 12.5,45.25"));
  EXPECT_THAT(heard("GPGGA,,1230.00,N,04515.00,E,0,,,10,M,,,,,"), IsEmpty());
  EXPECT_THAT(heard("GPGLL,1230.0000,N,04515.0000,E,1,V,N"), IsEmpty());
}

}  // namespace
}  // namespace hambridge::test
