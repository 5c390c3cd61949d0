#pragma once

#include <string>
#include <vector>

#include "hambridge/messages.hpp"

namespace hambridge::dvtext {

struct sending_rules {
  std::string from;
  std::string to;
  std::size_t max_length;  ///< Characters in one frame.
  std::size_t max_parts;
};

/// A callsign as it may be sent: in capitals, without outer spaces.
result<std::string> sendable_callsign(std::string_view text);

/// The frames' contents for one request. Joined, their texts are the request's text, with a space
/// for each line end.
result<std::vector<text_message>> prepare(const send_text& asked, const sending_rules& rules);

}  // namespace hambridge::dvtext
