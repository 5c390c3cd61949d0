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

/// Runs of other characters are expanded too, but not in the first `header_fields`, which
/// Saam-Mail leaves unescaped. Nothing if the result would be beyond the limits above.
std::optional<std::vector<std::string>> split_fields(std::string_view text,
                                                     std::size_t header_fields);

}  // namespace hambridge::saamfram
