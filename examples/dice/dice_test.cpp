#include <hambridge/testing/sandbox.hpp>

using namespace hambridge;

descriptor describe();

int main() {
  testing::sandbox box(describe());
  box.start();
  box.hear("dv", text_message{.from = "N0AAA", .to = "N0CALL", .text = "ROLL"});
  box.clock.advance(std::chrono::hours(1));
  const bool answered_once = box.requests.size() == 1 && box.requests[0].fields["to"] == "N0AAA";
  const auto refusal = box.ask("roll", {{"from", "N0AAA"}, {"sides", 1}});
  return answered_once && refusal->status == request_status::failed ? 0 : 1;
}
