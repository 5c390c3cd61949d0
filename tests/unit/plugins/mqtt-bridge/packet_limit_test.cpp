#include "mqtt-bridge/packet_limit.hpp"

#include "support.hpp"

namespace hambridge::test {
namespace {

using namespace std::string_literals;

TEST(mqtt_packet_limit, cuts_only_what_is_too_long_wherever_the_reads_end) {
  const auto ping = "\xD0\0"s;
  const auto at_the_limit = "\x32\xC8\x01" + std::string(200, 'a');
  const auto stream = ping + at_the_limit + "\x32\xC9\x01" + std::string(201, 'a') +
                      "\x32\x80\x80\x01" + std::string(16384, 'a') + ping;
  for (const std::size_t piece : {1U, 2U, 3U, 7U, 205U, 100'000U}) {
    mqtt_bridge::packet_limit limit(200);
    std::string passed;
    for (std::size_t at = 0; at < stream.size(); at += piece) {
      passed += limit.pass(std::string_view(stream).substr(at, piece));
    }
    EXPECT_EQ(passed, fmt::format("{0}{1}{1}{1}{0}", ping, at_the_limit)) << piece;
  }
}

}  // namespace
}  // namespace hambridge::test
