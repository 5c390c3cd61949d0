#pragma once

#include <memory>

#include "hambridge/context.hpp"

namespace hambridge::mmi {

/// Runs one line, and completes in a later turn.
using line_handler = std::function<void(const std::string& line, completion done)>;

/// MS-DMT's remote control port, as far as <<CMD:MMI CMD>> goes. It listens while it lives.
class command_port {
 public:
  virtual ~command_port() = default;
};

/// `on_trouble` gets why it cannot listen, or "" once it does. It keeps trying.
std::unique_ptr<command_port> open_command_port(context& host, line_handler on_line,
                                                std::function<void(std::string)> on_trouble);

}  // namespace hambridge::mmi
