#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "hambridge/result.hpp"

namespace hambridge {

/// Where a Ctrl-Z ends a text. Elsewhere it stays, so that what follows it is not lost unnoticed.
enum class ctrl_z_ends : std::uint8_t { at_the_end, anywhere };

/// Undoes what editors do to text: byte-order marks, UTF-16 and UTF-32, CR and CRLF line ends and
/// a closing Ctrl-Z. Bytes of a legacy code page are left as they are, as they may be in comments.
result<std::string> decode_text(std::string_view bytes,
                                ctrl_z_ends where = ctrl_z_ends::at_the_end);

/// Reads a file of at most `max_bytes` through `decode_text`.
result<std::string> read_text_file(const std::filesystem::path& path,
                                   std::size_t max_bytes = std::size_t{1} << 20,
                                   ctrl_z_ends where = ctrl_z_ends::at_the_end);

}  // namespace hambridge
