#pragma once

// Damaged fragments of the general format. A damaged copy is a `fragment` whose text is all that
// followed its start tag, the checksum tag included. Two copies are seldom damaged in the same
// place, so one of the ways to choose between their differences nearly always fits the checksum.

#include <optional>

#include "codec/fragments.hpp"

namespace hambridge::saamfram {

inline constexpr std::size_t longest_damaged_copy = largest_fragment + 8;

/// What came between two sound fragments.
struct unsound_text {
  std::string text{};
  int index_before = -1;
  int index_after = -1;  ///< -1 at the end of a transmission.
};

/// The copies whose start tags have one error at most. `total` is 0 if it is not known.
std::vector<fragment> damaged_copies_in(const std::vector<unsound_text>& all, int total);

/// The text of a copy whose tags alone are damaged. `size` is the text's length, or 0 if unknown.
std::optional<std::string> text_of_copy(std::string_view copy, std::size_t size);

/// The text that two copies hold between them. It may be wrong about once in some hundred.
std::optional<std::string> mend(std::string_view newer, std::string_view older, std::size_t size);

}  // namespace hambridge::saamfram
