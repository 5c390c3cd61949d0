#pragma once

// Which message goes when the mailbox is full.

#include "relay/mailbox.hpp"

namespace hambridge::saamfram {

/// A message in the mailbox, and how much it takes of the bound that has been passed.
struct occupant {
  const mail_item* item;
  std::size_t weight;
};

/// It is whole, and a station still waits to get it from us.
bool is_undelivered(const mail_item& item);

/// There must be at least one. `arriving` is the key of the message that room is made for.
const mail_item& least_needed(const std::vector<occupant>& candidates, const std::string& arriving);

}  // namespace hambridge::saamfram
