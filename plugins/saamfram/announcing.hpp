#pragma once

// What an operator asks us to say outside a form: `announce`, `query` and pre-messages.

#include "relay/mailbox.hpp"
#include "station.hpp"

namespace hambridge::saamfram {

/// As it goes on the air, in a transmission to `to`. Empty if there is no order.
result<std::string> pre_message_for(const std::optional<pre_message_order>& order,
                                    const std::string& to, const station& here,
                                    const mailbox& mail);

result<transmission> words_for(const announce& asked, const station& here, const mailbox& mail);
result<transmission> words_for(const query& asked, const station& here, const mailbox& mail);

}  // namespace hambridge::saamfram
