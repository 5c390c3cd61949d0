#pragma once

// From a `send` request to the fragments that go on the air.

#include "forms/library.hpp"
#include "hambridge/text.hpp"
#include "messages.hpp"
#include "session/loss_estimate.hpp"

namespace hambridge::saamfram {

inline constexpr std::size_t max_body_sent = 16'000;
inline constexpr std::size_t max_recipients = 50;

struct draft {
  message content{};  ///< Without its id and fragment size.
  std::string group{};
  std::vector<std::string> transliterated{};  ///< The names of the fields that had to change.
  std::string largest_field{};
};

struct drafting_rules {
  std::string callsign;
  std::string group;
  wire_format format;
  bool capitals;  ///< The format or the link allows nothing else.

  [[nodiscard]] std::string as_sent(const std::string& text) const {
    return capitals ? upper(text) : text;
  }
};

/// A callsign, or a group such as @CLUB, in capitals.
result<std::string> parse_addressee(std::string_view text);
result<std::string> parse_group(std::string_view text);

/// Every error names the field.
result<draft> make_draft(const send_form& asked, const form_library& forms,
                         const drafting_rules& rules);

std::vector<std::string> cut_message(message content, int size, const drafting_rules& rules);

/// `wanted` if that is not 0, or else the size that costs least on this link; in JS8, raised until
/// the message fits. `content` has its id.
int choose_size(const message& content, int wanted, const loss_estimate& link,
                const drafting_rules& rules);

}  // namespace hambridge::saamfram
