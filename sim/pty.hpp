#pragma once

#include <filesystem>
#include <string>

#include "hambridge/file_descriptor.hpp"

namespace hambridge::sim {

/// A pseudo-terminal that stands in for a radio's serial port. Failures throw.
class pty {
 public:
  /// With a `link`, that path leads to the port for as long as this lives.
  explicit pty(std::filesystem::path link);
  ~pty();
  pty(const pty&) = delete;
  pty& operator=(const pty&) = delete;

  [[nodiscard]] std::string path() const { return link_.empty() ? device_ : link_.string(); }
  [[nodiscard]] int descriptor() const { return radio_end_.get(); }
  /// What is waiting, if anything.
  std::string read();
  /// Like a real port, it loses what nobody reads.
  void write(std::string_view bytes);

 private:
  std::filesystem::path link_;
  std::string device_;
  file_descriptor radio_end_;
  file_descriptor port_end_;  // Held open, so that the port outlives the gateway's use of it.
};

}  // namespace hambridge::sim
