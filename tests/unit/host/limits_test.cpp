#include "host/station.hpp"

namespace hambridge::test {
namespace {

class host_limits : public station {};

TEST_F(host_limits, a_transport_that_ignores_the_pause_loses_what_is_over_a_mebibyte) {
  start();
  radio.port->receive(std::string(1'000'000, 'x'), 0);
  radio.port->receive(std::string(100'000, 'x'), 0);
  EXPECT_EQ(health_of("usb")["counters"]["link_overflow"], 1);
}

TEST_F(host_limits, events_beyond_what_may_wait_on_the_bus_are_counted) {
  context* source = nullptr;
  add("source", {.events = dvtext::describe().events}, [&](context& host) { source = &host; });
  start();
  for (std::size_t count = 0; count < host::bus::max_waiting + 5; ++count) {
    source->publish(text_message{.from = "N0AAA", .to = "CQCQCQ", .text = "x"});
  }
  EXPECT_EQ(health_of("host")["counters"]["bus_full"], 5);
}

}  // namespace
}  // namespace hambridge::test
