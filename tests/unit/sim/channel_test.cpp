#include "channel.hpp"

#include "support.hpp"

namespace hambridge::test {
namespace {

struct three_stations {
  explicit three_stations(const sim::channel_settings& settings) : air(settings) {
    for (auto& ear : heard) {
      air.join({.on_hear = [&ear](std::string_view bytes) { ear += bytes; },
                .on_sent = [this](const std::string&,
                                  bool collided) { collisions += collided ? 1 : 0; }});
    }
  }

  sim::channel air;
  std::array<std::string, 3> heard;
  int collisions = 0;
};

TEST(simulated_channel, is_half_duplex_and_garbles_a_collision) {
  three_stations net({.characters_per_second = 10});
  net.air.transmit(1, "0123456789", {});
  net.air.step(time_point(400ms));
  net.air.transmit(2, "abcd", time_point(400ms));
  net.air.step(time_point(2s));
  EXPECT_EQ(net.heard[0], "");
  EXPECT_EQ(net.heard[1], "012389");
  EXPECT_THAT(net.heard[2],
              ::testing::AllOf(::testing::MatchesRegex("0123....89"), Not(HasSubstr("4567"))));
  EXPECT_EQ(net.collisions, 2);
}

TEST(simulated_channel, has_noise_and_fades_at_the_rates_asked_for) {
  three_stations net(
      {.characters_per_second = 100, .error_rate = 0.02, .fade_every = 3s, .fade_length = 1s});
  net.air.transmit(1, std::string(100'000, '\x01'), {});
  net.air.step(time_point(1h));
  const auto length = static_cast<double>(net.heard[1].size());
  EXPECT_NEAR(length, 75'000, 4000);
  EXPECT_NEAR(static_cast<double>(std::ranges::count(net.heard[1], '\x01')) / length, 0.98, 0.003);
  EXPECT_NE(net.heard[1], net.heard[2]);
}

}  // namespace
}  // namespace hambridge::test
