#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "hambridge/result.hpp"

namespace hambridge {

/// Undoes what editors do to text: byte-order marks, UTF-16 and UTF-32, CR and CRLF line ends and
/// a closing Ctrl-Z. Bytes of a legacy code page are left as they are, as they may be in comments.
result<std::string> decode_text(std::string_view bytes);

/// Reads a file of at most `max_bytes` through `decode_text`.
result<std::string> read_text_file(const std::filesystem::path& path,
                                   std::size_t max_bytes = std::size_t{1} << 20);

}  // namespace hambridge
