#include "hambridge/link.hpp"

#include <algorithm>

#include "hambridge/text.hpp"

namespace hambridge {

std::string_view to_string(link_kind kind) {
  if (kind == link_kind::stream) {
    return "byte stream";
  }
  return kind == link_kind::modem ? "modem" : "frame modem";
}

failure radio_unreachable() {
  return {"link_down", "the link to the radio is down"};
}

failure not_heard(std::string why) {
  return {"not_heard", std::move(why)};
}

failure no_longer_wanted() {
  return {"cancelled", "it was no longer wanted, and was not sent"};
}

// For a link that has no queue, such as a test's own.
// NOLINTNEXTLINE(performance-unnecessary-value-param): links with a queue keep `wanted`.
void link::write_if(std::function<bool()> wanted, std::string bytes, completion done) {
  wanted() ? write(std::move(bytes), std::move(done)) : done(no_longer_wanted());
}

std::optional<std::string_view> find_macro(std::string_view text) {
  for (auto at = text.find('<'); at != std::string_view::npos; at = text.find('<', at + 1)) {
    const auto name = text.substr(at + 1);
    const auto* end =
        std::ranges::find_if_not(name, [](char c) { return is_letter(c) || is_digit(c); });
    if (end != name.begin() && end != name.end() && *end == '>' && is_letter(name.front())) {
      return std::string_view(name.begin() - 1, end + 1);
    }
  }
  return std::nullopt;
}

}  // namespace hambridge
