#pragma once

#include "gate/gate_messages.hpp"
#include "hambridge/plugin.hpp"

namespace hambridge::host {

class inhibit_marker;
class request_desk;
class transmit_gate;

/// The host's own events and requests, described as a plugin's are. It has no `create`.
descriptor describe_host();

/// The instance called "host".
std::unique_ptr<plugin> make_host_plugin(context& host, transmit_gate& gate, request_desk& requests,
                                         inhibit_marker& marker);

}  // namespace hambridge::host
