#pragma once

// Fields are joined by ~.   // is /   /N is a line end   /A [   /B ]   /C {   /D }   /F ~
// /<count>~ is a run of separators.

#include <optional>
#include <string>
#include <vector>

namespace hambridge::saamfram {

inline constexpr std::size_t max_fields = 20'000;
inline constexpr std::size_t max_decoded_bytes = std::size_t{128} << 10;

/// Writes runs of separators only: Saam-Mail loops for ever on a run of anything else.
std::string join_fields(const std::vector<std::string>& fields);

/// A header field has no escapes but //, so what would need one becomes its nearest plain
/// character.
std::string plain_header(std::string_view text);

/// Runs of other characters are expanded too. In the first `header_fields`, which Saam-Mail leaves
/// unescaped, only // and runs of separators are undone. Nothing beyond the limits above.
std::optional<std::vector<std::string>> split_fields(std::string_view text,
                                                     std::size_t header_fields);

}  // namespace hambridge::saamfram
