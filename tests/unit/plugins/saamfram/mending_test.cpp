#include "codec/mending.hpp"

#include <random>
#include <ranges>

#include "codec/checksum.hpp"
#include "hambridge/text.hpp"
#include "plugins/saamfram/club.hpp"
#include "plugins/saamfram/stations.hpp"
#include "session/loss_estimate.hpp"

namespace hambridge::test {
namespace {

class saamfram_mending : public ::testing::Test {
 protected:
  saamfram_station us;
  foreign_message road;  // Its third fragment holds "Route 9 is closed at".
  std::string third = "N0CALL KCAN (F3) N0AAA ";
  std::string acknowledged = "N0CALL ACK N0AAA ";
};

TEST_F(saamfram_mending, makes_one_fragment_of_two_damaged_copies) {
  for (const auto& [first, second] : {std::pair{"Rou#e 9", "Route 8"},
                                      {"Rote 9", "Route9"},
                                      {"Roxyte 9", "Route  9"},
                                      {"R#ute 9", "Ro%te 9"}}) {
    saamfram_station station;
    EXPECT_EQ(station.after(replace_all(road.first_send(), "Route 9", first)), third);
    EXPECT_EQ(station.after(replace_all(road.resend({2}), "Route 9", second)), acknowledged)
        << first;
    EXPECT_EQ(station.forms().at(0).fields.at(0), "Route 9 is closed at the bridge");
    EXPECT_EQ(station.counters["fragments_mended"], 1);
  }
}

TEST_F(saamfram_mending, needs_no_second_copy_if_only_a_start_tag_is_damaged) {
  for (const auto* tag :
       {"#F3,4]", "[#3,4]", "[F#,4]", "[F,4]", "[F3#4]", "[F3,#]", "[F3,4#", "[F3,xy]"}) {
    saamfram_station station;
    EXPECT_EQ(station.after(replace_all(road.first_send(), "[F3,4]", tag)), acknowledged) << tag;
  }
}

TEST_F(saamfram_mending, asks_again_if_both_copies_are_damaged_in_one_place) {
  us.after(replace_all(road.first_send(), "Route", "Ro#te"));
  EXPECT_EQ(us.after(replace_all(road.resend({2}), "Route", "Ro%te")), third);
  EXPECT_EQ(us.after(replace_all(road.resend({2}), "closed", "cl#sed")), acknowledged);
}

TEST_F(saamfram_mending, gives_up_only_the_mended_fragment_if_the_whole_checksum_fails) {
  auto wrong = road;
  wrong.pieces[2][10] = '#';
  EXPECT_EQ(us.after(replace_all(wrong.first_send(), "[F3,4]", "[F3#4]")), third);
  EXPECT_THAT(us.forms(), IsEmpty());
  EXPECT_EQ(us.after(road.resend({2})), acknowledged);
}

TEST_F(saamfram_mending, proves_no_id_with_a_copy_from_before_the_session) {
  const foreign_message next("Route 9 is closed at the bridge", "52ed7ca9_122f7939");
  us.after(replace_all(road.first_send(), "{DATA", "{D#TA") + "N0CALL: @NET EOS N0CALL ");
  us.after("N0AAA ACK? N0CALL ");
  EXPECT_THAT(us.after(replace_all(next.resend({0}), "52ed", "5#ed")), HasSubstr("KCAN (F1"));
}

TEST_F(saamfram_mending, uses_the_damaged_copies_of_other_sites) {
  pooled_sites sites(2);
  sites[0].radio.receive(replace_all(road.first_send(), "Route", "Ro#te"));
  sites[1].radio.receive(replace_all(road.first_send(), "closed", "cl\xFFsed"));
  sites.exchange(2s);
  EXPECT_EQ(sites[0].radio.transmitted.at(0).bytes, acknowledged);
  for (const std::size_t site : {0U, 1U}) {
    const auto form = sites[site].published<sf::form_heard>().at(0);
    EXPECT_EQ(form.fields.at(0), "Route 9 is closed at the bridge");
    EXPECT_THAT(*form.pooled_from, ElementsAre("N0AAA", "N0ABB"));
  }
}

TEST(saamfram_auto_size, is_larger_for_recipients_that_turn_out_to_mend) {
  const auto best_size = [](int arrived_second_time) {
    sf::loss_estimate link(sf::wire_format::general);
    for (int fragment = 0; fragment < 100; ++fragment) {
      link.observe_answer(30, 0, 1, fragment < 43);
      link.observe_answer(30, 1, 1, fragment < arrived_second_time);
    }
    return std::ranges::min(std::views::iota(10, 201), {},
                            [&](int size) { return link.expected_characters(400, size, 5); });
  };
  EXPECT_LT(best_size(43), 25);
  EXPECT_GT(best_size(88), 35);
}

TEST(saamfram_mending_of_any_text, nearly_always_succeeds_and_is_hardly_ever_wrong) {
  std::mt19937 random(1);
  const auto damaged = [&](std::string text) {
    for (int errors = 0; errors < 2; ++errors) {
      text.replace(random() % text.size(), random() % 4 == 0 ? 0 : 1, random() % 3, '#');
    }
    return text;
  };
  int right = 0;
  int wrong = 0;
  for (int round = 0; round < 1000; ++round) {
    std::string text;
    std::generate_n(std::back_inserter(text), 80, [&] { return 'a' + random() % 26; });
    const auto copy = text + "[" + sf::short_checksum(text) + "]";
    const auto newer = damaged(copy);
    const auto mended = sf::mend(newer, damaged(copy), text.size());
    right += mended == text ? 1 : 0;
    wrong += mended && mended != text ? 1 : 0;
  }
  EXPECT_GT(right, 750);
  EXPECT_LT(wrong, 15);
}

}  // namespace
}  // namespace hambridge::test
