#pragma once

// HRRM's RAW, IMG and WL2K blocks hold a file, as base64 of bzip2.

#include "codec/body.hpp"

namespace hambridge::saamfram {

inline constexpr std::size_t max_file_bytes = std::size_t{512} << 10;

bool holds_file(const message& content);
/// Its own, which only a Winlink message has, or else one made of the id. It is safe to save under.
std::string filename_of(const message& content);
result<std::string> unpack_file(const message& content);

}  // namespace hambridge::saamfram
