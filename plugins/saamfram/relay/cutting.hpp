#pragma once

// A stored message, cut for the air again.

#include "relay/mailbox.hpp"
#include "session/assembly.hpp"
#include "station.hpp"

namespace hambridge::saamfram {

/// Its fragments at exactly `size`. At the size that it came in they are the very same again, as
/// they must fit those that the asker has. Nothing if this link or format cannot carry it so.
std::optional<std::vector<std::string>> cut_again(const mail_text& item, int size,
                                                  const drafting_rules& rules);

/// For sending all of it, at the size that suits the link.
std::optional<std::vector<std::string>> cut_for_sending(const mail_text& item, station& here);

assembly assembly_of(const mail_text& partial, wire_format format);

}  // namespace hambridge::saamfram
