#include "dvtext/protocol.hpp"

#include "dvtext/frame.hpp"
#include "dvtext/position.hpp"
#include "hambridge/testing/sandbox.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

void expect_vector(const json& vector, std::size_t read_size) {
  SCOPED_TRACE(fmt::format("{}, in reads of {}", vector["name"].get<std::string>(), read_size));
  testing::sandbox dv(dvtext::describe());
  dv.start();
  const auto bytes = from_hex(vector["hex"]);
  for (std::size_t at = 0; at < bytes.size(); at += read_size) {
    dv.radio.receive(bytes.substr(at, read_size));
  }
  dv.clock.advance(3s);
  const json& expected = vector["expect"];
  ASSERT_EQ(dv.events.size(), expected.is_null() ? 0 : 1);
  for (const auto& [key, value] : expected.items()) {
    const json actual = json::parse(to_text(*dv.events.front())).at(key);
    if (value.is_number()) {
      EXPECT_NEAR(actual.get<double>(), value.get<double>(), 0.00001);
    } else {
      EXPECT_EQ(actual, value);
    }
  }
}

TEST(dv_vectors, are_received_whole_and_byte_by_byte) {
  const auto vectors = shared_vectors("dvtext/vectors.jsonl");
  if (vectors.empty()) {
    GTEST_SKIP() << no_vectors;
  }
  for (const auto& vector : vectors) {
    expect_vector(vector, 4096);
    expect_vector(vector, 1);
  }
}

TEST(dv_vectors, are_sent_byte_for_byte) {
  auto vectors = shared_vectors("dvtext/vectors.jsonl");
  if (vectors.empty()) {
    GTEST_SKIP() << no_vectors;
  }
  std::erase_if(vectors,
                [](const json& v) { return !v["name"].get<std::string>().starts_with("tx-"); });
  ASSERT_THAT(vectors, Not(IsEmpty()));
  for (auto& vector : vectors) {
    testing::sandbox dv(dvtext::describe());
    dv.start();
    vector["expect"].erase("type");
    EXPECT_EQ(dv.ask("send", vector["expect"])->status, request_status::done) << vector["name"];
    EXPECT_EQ(dv.radio.transmitted.at(0).bytes, from_hex(vector["hex"])) << vector["name"];
  }
}

class dv_plugin : public ::testing::Test {
 protected:
  dv_plugin() { dv.start(); }

  testing::sandbox dv{dvtext::describe()};
};

TEST_F(dv_plugin, paces_a_frame_by_its_length_on_the_air) {
  dv.ask(send_text{.text = std::string(52, 'a')});
  const auto& sent = dv.radio.transmitted.at(0);
  ASSERT_EQ(sent.bytes.size(), 81);
  EXPECT_EQ(sent.airtime, 1012ms);
  EXPECT_EQ(sent.quiet_after, 2012ms);
}

TEST_F(dv_plugin, announces_the_airtime_of_all_parts_with_the_first) {
  const auto answer = dv.ask(send_text{.text = std::string(300, 'a')});
  EXPECT_EQ(answer->fields["parts"], 3);
  const auto& sent = dv.radio.transmitted;
  EXPECT_EQ(sent.at(0).airtime_to_follow, sent.at(1).airtime + sent.at(2).airtime);
}

TEST_F(dv_plugin, passes_on_the_gates_refusal) {
  dv.radio.refusal = {"inhibited", "no"};
  EXPECT_EQ(dv.ask(send_text{.text = "hi"})->error, (failure{"inhibited", "no"}));
}

TEST_F(dv_plugin, holds_from_xoff_until_xon_and_no_other_byte) {
  dv.radio.receive("\x13 other bytes\r");
  EXPECT_TRUE(dv.radio.held);
  dv.radio.receive("\x11");
  EXPECT_FALSE(dv.radio.held);
  EXPECT_THAT(dv.radio.transmitted, IsEmpty());
}

TEST_F(dv_plugin, goes_on_after_15_seconds_without_xon) {
  dv.radio.receive("\x13");
  dv.clock.advance(14999ms);
  EXPECT_TRUE(dv.radio.held);
  dv.clock.advance(1ms);
  EXPECT_FALSE(dv.radio.held);
  EXPECT_EQ(dv.counters["xon_lost"], 1);
}

TEST_F(dv_plugin, gives_a_position_a_map_link) {
  dv.radio.receive(dvtext::encode_dprs("N0AAA>API51:!0000.01N/04515.00W>"));
  EXPECT_EQ(dv.published<position>().at(0).map_url,
            "https://www.openstreetmap.org/?mlat=0.000167&mlon=-45.25");
}

TEST_F(dv_plugin, leaves_half_a_frame_to_its_successor) {
  dv.radio.receive("$$Msg,N0\x13\x41");
  dv.stop();
  EXPECT_EQ(dv.radio.left_over, "\x13$$Msg,N0A");
}

}  // namespace
}  // namespace hambridge::test
