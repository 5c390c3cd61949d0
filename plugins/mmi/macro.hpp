#pragma once

#include <vector>

#include "hambridge/time.hpp"

namespace hambridge::mmi {

/// One line: bytes to send, or a delay.
struct step {
  std::string bytes{};
  duration delay{};
};

struct macro {
  std::string name{};
  std::vector<step> steps{};
  /// From the network, and not from a file. Its name is then its text.
  bool is_line = false;

  [[nodiscard]] std::string bytes() const;
  /// Lines that `parse_macro` reads back into the same steps.
  [[nodiscard]] std::string text() const;
};

/// Checks every line. The failure gives `name` and the first bad line. `text` has LF line ends.
result<macro> parse_macro(const std::string& name, std::string_view text, bool may_send = true);

/// One line from the network, which must hold a command.
result<macro> parse_line(std::string_view line);

}  // namespace hambridge::mmi
