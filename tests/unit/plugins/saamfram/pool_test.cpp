#include "plugins/saamfram/club.hpp"
#include "plugins/saamfram/stations.hpp"

namespace hambridge::test {
namespace {

const std::string long_report =
    "ROUTE 9 IS CLOSED AT THE BRIDGE, USE MILL LANE AND THE OLD FORD INSTEAD";

std::string said_by(testing::sandbox& site) {
  std::string all;
  for (const auto& each : std::exchange(site.radio.transmitted, {})) {
    all += each.bytes;
  }
  return all;
}

void tell(testing::sandbox& site, const std::string& peer, const json& fields, duration ago = {}) {
  site.deliver({.kind = event_kind::live,
                .time = site.wall_now() - ago,
                .station = peer,
                .source = "hf",
                .type = "fragments",
                .fields = to_text(fields),
                .via = "club"});
}

json report_of(std::vector<sf::fragment> fragments) {
  return encode(sf::fragments_heard{"N0CALL", "general", "s", std::move(fragments)});
}

TEST(pool, assembles_what_no_site_has_whole_and_names_the_sites) {
  for (const auto* format : {"general", "js8"}) {
    const foreign_message form(long_report, "52ED7CA9_122F7938", {"K1ZZZ"}, format_named(format));
    pooled_sites sites(3, format);
    sites[0].radio.receive(form.first_send({0, 3, 4}));
    sites[1].radio.receive(form.first_send({1, 3, 0}));
    sites[2].radio.receive(form.first_send({1, 2, 4}));
    sites.exchange(1min);
    for (std::size_t i = 0; i < 3; ++i) {
      const auto forms = sites[i].published<sf::form_heard>();
      ASSERT_EQ(forms.size(), 1U) << format;
      EXPECT_THAT(forms[0].fields, ElementsAre(long_report));
      EXPECT_THAT(*forms[0].pooled_from, ElementsAre("N0AAA", "N0ABB", "N0ACC"));
      EXPECT_EQ(said_by(sites[i]), "");
    }
  }
}

TEST(pool, leaves_out_of_a_kcan_what_peers_hold_and_acknowledges_what_they_complete) {
  const foreign_message form(long_report);
  pooled_sites sites(2);
  sites[0].radio.receive(form.first_send({2, 3, 4}));
  sites[1].radio.receive(form.first_send({0, 3}));
  sites.exchange(1s);
  EXPECT_EQ(said_by(sites[0]), "N0CALL KCAN (F4) N0AAA ");
  sites[1].radio.receive(form.resend({3}));
  sites.exchange(3s);
  sites[0].radio.receive("N0AAA ACK? N0CALL ");
  sites.exchange(1s);
  EXPECT_EQ(said_by(sites[0]), "N0CALL ACK N0AAA ");
  EXPECT_EQ(sites[0].published<sf::form_heard>().size(), 1U);
}

TEST(pool, does_not_acknowledge_a_message_because_peers_have_an_earlier_one) {
  pooled_sites sites(2);
  sites[1].radio.receive(foreign_message(long_report).first_send());
  sites.exchange(40s);
  sites[0].radio.receive("N0AAA ACK? N0CALL ");
  sites.exchange(1s);
  EXPECT_EQ(said_by(sites[0]), "N0CALL KCAN (ALL) N0AAA ");
}

TEST(pool, is_not_misled_by_a_peer_that_lies) {
  const foreign_message form(long_report);
  const int total = static_cast<int>(form.pieces.size());
  pooled_sites sites(1);
  tell(sites[0], "K1BAD", report_of({{3, total, std::string(25, 'x')}}));
  sites[0].radio.receive(form.first_send({2}));
  sites.exchange(1s);
  EXPECT_EQ(said_by(sites[0]), "N0CALL KCAN (F3) N0AAA ");
  EXPECT_THAT(sites[0].published<sf::form_heard>(), IsEmpty());
  tell(sites[0], "K1GUD", report_of({{3, total, form.pieces[2]}}));
  ASSERT_EQ(sites[0].published<sf::form_heard>().size(), 1U);
  EXPECT_THAT(*sites[0].published<sf::form_heard>()[0].pooled_from, ElementsAre("K1GUD", "N0AAA"));
}

TEST(pool, refuses_fragments_beyond_its_bounds) {
  pooled_sites sites(1);
  std::vector<sf::fragment> many;
  for (int index = 1; index <= 20; ++index) {
    many.push_back({index, 20, std::string(2000, 'x')});
  }
  for (const json& bad :
       {report_of({{0, 2, "x"}}), report_of({{3, 2, "x"}}), report_of({{1, 513, "x"}}),
        report_of({{std::numeric_limits<int>::min(), -1, "x"}}), report_of({{1, 2, ""}}),
        report_of(many), json{{"fragments", "x"}}}) {
    tell(sites[0], "K1BAD", bad);
  }
  tell(sites[0], "K1OLD", report_of({{1, 2, "x"}}), 1min);
  EXPECT_EQ(sites[0].counters["bad_pooled_fragments"], 7);
  EXPECT_EQ(sites[0].counters["late_pooled_fragments"], 1);
  EXPECT_EQ(sites[0].counters["fragments_pooled"], 0);
}

TEST(pool, keeps_messages_of_one_length_apart) {
  const auto totals = run_pool(3, 300, 1);
  EXPECT_EQ(totals.wrong, 0);
  EXPECT_GT(totals.delivered, 255);
}

}  // namespace
}  // namespace hambridge::test
