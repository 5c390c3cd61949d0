#pragma once

#include <string>
#include <vector>

#include "hambridge/file_descriptor.hpp"
#include "hambridge/options.hpp"

namespace hambridge::serial {

enum class flow_control : std::uint8_t { none, xonxoff, rtscts };

struct port_settings {
  explicit port_settings(const options& given);

  std::string device;
  std::string baud;
  bool seven_bits;
  std::string parity;
  bool two_stop_bits;
  flow_control flow;
  bool dtr;
  bool rts;

  [[nodiscard]] std::chrono::nanoseconds byte_time() const;
};

std::vector<std::string> baud_rates();

/// Opens the port for this process alone: raw, without echo, and not blocking.
result<file_descriptor> open_port(const port_settings& settings);

/// Discards unsent bytes, which would make `close` block, and lowers the control lines.
void prepare_to_close(int port);

}  // namespace hambridge::serial
