#pragma once

// Between a message as the codec has it and the event that users see.

#include "station.hpp"

namespace hambridge::saamfram {

form_heard event_of(const message& content, const std::string& from, const station& here);
/// Of a message that holds a file, and its own event.
result<file_heard> file_of(const message& content, const form_heard& event);
message message_of(const form_heard& event);

/// Equal for the same message in another size or format, also after JS8 has made capitals of it.
std::uint32_t digest_of(const message& content);

}  // namespace hambridge::saamfram
