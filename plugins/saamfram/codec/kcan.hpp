#pragma once

// Which fragments a station lacks.
//
// General:  (F1,F3-5) lists them, and (ALL) says that it has none.
// JS8:      -34 lists them, +[257 lists those it has, and ++ says none. [ab is a range.

#include <optional>
#include <set>
#include <string>

#include "codec/fragments.hpp"

namespace hambridge::saamfram {

using index_set = std::set<int>;

/// `total` is 0 if the station does not know it.
std::string encode_kcan(const index_set& held, int total, wire_format format);

/// The fragments to send again, out of `total`. Items that noise has spoilt are passed over;
/// nothing if no item is left.
std::optional<index_set> decode_kcan(std::string_view code, int total);

}  // namespace hambridge::saamfram
