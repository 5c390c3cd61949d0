#include "plugins/lan_rig.hpp"

namespace hambridge::test {
namespace {

bool connects(lan_rig& rig, duration limit = 1s) {
  return rig.within(limit, [&] { return rig.lan.status.up && rig.port().up; });
}

bool says(lan_rig& rig, const std::string& words, duration limit = 10s) {
  return rig.within(limit, [&] { return rig.lan.status.reason.find(words) != std::string::npos; });
}

TEST(icom_client, learns_the_address_renews_its_token_and_frees_the_radio) {
  lan_rig rig({.address = 0x42, .scope = true});
  rig.start();
  ASSERT_TRUE(connects(rig));
  EXPECT_EQ(rig.port().traits.radio_address, 0x42);
  rig.port().on_data = [](std::string_view /*bytes*/) {};
  rig.clock.advance(40min);  // With scope data, the radio's numbers wrap in this time.
  EXPECT_EQ(rig.lan.counters["connections"], 1);
  EXPECT_EQ(rig.lan.counters["lost"] + rig.lan.counters["resynchronised"], 0);
  bool stopped = false;
  rig.client->stop([&] { stopped = true; });
  EXPECT_TRUE(rig.within(100ms, [&] { return stopped; }));
  EXPECT_FALSE(rig.side.in_use());
}

TEST(icom_client, tells_a_wrong_password_from_a_busy_radio_from_no_answer) {
  lan_rig rig;
  rig.inward.settings.loss = 1;
  rig.start();
  EXPECT_TRUE(says(rig, "no answer from radio:50001"));
  rig.inward.settings.loss = 0;
  rig.side.settings.login.password = "another";
  EXPECT_TRUE(says(rig, "wrong user name or password"));
  rig.side.settings.login.password = "password";
  rig.side.settings.busy = true;
  EXPECT_FALSE(says(rig, "busy", 55s));
  EXPECT_TRUE(says(rig, "busy: it is in use by 'shack-pc' at 192.0.2.3"));
  EXPECT_FALSE(says(rig, "switch it off and on", 4min));
  EXPECT_TRUE(says(rig, "switch it off and on", 3min));
  rig.side.settings.busy = false;
  EXPECT_TRUE(connects(rig, 61s));
}

TEST(icom_client, waits_out_its_own_stale_login_of_either_kind) {
  for (const bool port_zero : {false, true}) {
    lan_rig rig;
    rig.side.settings.stale_gives_port_zero = port_zero;
    rig.start();
    ASSERT_TRUE(connects(rig));
    rig.inward.settings.loss = rig.outward.settings.loss = 1;
    rig.clock.advance(8s);
    rig.inward.settings.loss = rig.outward.settings.loss = 0;
    EXPECT_TRUE(says(rig, "earlier login lingers"));
    EXPECT_TRUE(connects(rig, 2min));
  }
}

TEST(icom_client, repeats_a_lost_renewal_and_logs_in_again_when_the_lease_has_ended) {
  lan_rig rig;
  rig.side.settings.token_life = 45s;
  rig.side.settings.renewals_ignored = 2;
  rig.start();
  rig.clock.advance(2min);
  EXPECT_EQ(rig.lan.counters["connections"], 1);
  rig.side.settings.token_life = 5s;
  EXPECT_TRUE(says(rig, "CI-V has stopped", 1min));
  rig.side.settings.token_life = 90s;
  EXPECT_TRUE(connects(rig));
}

TEST(icom_client, opens_again_when_civ_never_starts_or_stops) {
  lan_rig rig;
  rig.side.settings.opens_ignored = 2;
  rig.start();
  ASSERT_TRUE(connects(rig, 2s));
  rig.side.stall_civ();
  rig.port().received.clear();
  EXPECT_TRUE(rig.within(5s, [&] { return !rig.port().received.empty(); }));
  EXPECT_EQ(rig.lan.counters["connections"], 1);
}

TEST(icom_client, follows_a_port_forward_when_told_to) {
  lan_rig plain;
  plain.forwarded_civ_port = 6002;
  plain.start();
  EXPECT_TRUE(says(plain, "see civ_port"));
  EXPECT_TRUE(plain.within(100ms, [&] { return !plain.side.in_use(); }));
  lan_rig told({}, {{"civ_port", "6002"}});
  told.forwarded_civ_port = 6002;
  told.start();
  EXPECT_TRUE(connects(told));
}

TEST(icom_client, survives_any_packet_that_bears_its_ids) {
  check_property(
      [](const std::vector<std::string>& bodies) {
        lan_rig rig;
        rig.start();
        RC_ASSERT(connects(rig));
        std::uint16_t number = 5;
        for (const auto& body : bodies) {
          for (const std::size_t size : {17U, 0x40U, 0x50U, 0x60U, 0x90U, 0xA8U}) {
            auto packet = rig.last_on_control.substr(0, 16) + body;
            packet.resize(size, body.empty() ? '\0' : body.back());
            auto head = icom_lan::read_header(packet).value_or(icom_lan::header());
            head.type = icom_lan::packet_type::data;
            head.sequence = number++;
            rig.client->receive(icom_lan::channel::control, icom_lan::stamp(head, packet));
          }
        }
        RC_ASSERT(connects(rig, 2min));
      },
      30);
}

}  // namespace
}  // namespace hambridge::test
