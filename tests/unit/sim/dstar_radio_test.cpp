#include "dstar_radio.hpp"

#include "dvtext/frame.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

TEST(simulated_dstar, shows_whatever_keys_it) {
  sim::dstar_radio radio({.interval = 0s}, {});
  radio.written("AT\r" + dvtext::encode_text({.from = "N0A", .to = "N0B", .text = "hi"}), {});
  EXPECT_THAT(radio.step({}).commentary,
              ElementsAre("TX not a text (noise): AT", "TX N0A > N0B: hi"));
}

TEST(simulated_dstar, stops_a_writer_that_outruns_the_air) {
  sim::dstar_radio radio({.interval = 0s}, {});
  radio.written(std::string(200, 'a'), {});
  EXPECT_EQ(radio.step({}).to_port, "\x13");
  EXPECT_GT(radio.next_step(), time_point(1s));
  EXPECT_EQ(radio.step(radio.next_step()).to_port, "\x11");
}

}  // namespace
}  // namespace hambridge::test
