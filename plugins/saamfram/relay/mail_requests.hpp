#pragma once

#include "relay/mailbox.hpp"
#include "station.hpp"

namespace hambridge::saamfram {

/// Serves `list`, `get` and `delete`.
void serve_mailbox(station& here, mailbox& mail);

}  // namespace hambridge::saamfram
