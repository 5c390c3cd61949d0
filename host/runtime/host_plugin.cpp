#include "runtime/host_plugin.hpp"

#include "gate/inhibit_marker.hpp"
#include "gate/transmit_gate.hpp"

namespace hambridge::host {

descriptor describe_host() {
  return {.summary = "The gateway itself: its journal and its transmit gate",
          .events = {emits<gate_state>(), emits<airtime_state>(), emits<transmitted>()},
          .requests = {serves<inhibit>()}};
}

std::unique_ptr<plugin> make_host_plugin(context& host, transmit_gate& gate,
                                         inhibit_marker& marker) {
  host.serve<inhibit>(
      [&host, &gate, &marker](const request<inhibit>& asked) {
        host.log(log_level::warning,
                 asked->on ? "transmitting is inhibited" : "the inhibit is lifted");
        gate.set_inhibited(asked->on);
        marker.set(asked->on, [asked, transmit = gate.settings().transmit](const auto& unsaved) {
          asked.done({.transmit = transmit, .inhibited = asked->on, .saved = !unsaved});
        });
      },
      {}, [](const inhibit& asked) { return asked.on; });
  return std::make_unique<plugin>();
}

}  // namespace hambridge::host
