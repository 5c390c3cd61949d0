#pragma once

// General:  [F<i>,<n>]text[<crc>]   i from 1. The message checksum is cut up with the body.
// JS8:      [<i>text                i from 0, in base 36. The checksum is a last fragment.
//
// Inside this plugin fragments count from 0 in both formats.

#include <cstdint>
#include <string>
#include <vector>

namespace hambridge::saamfram {

enum class wire_format : std::uint8_t { general, js8 };

inline constexpr int smallest_fragment = 10;
inline constexpr int largest_fragment = 200;
inline constexpr std::size_t most_js8_fragments = 36;
/// On receipt. The CRCs are made for fragments up to this length, and bodies up to 64 KiB.
inline constexpr std::size_t longest_fragment_heard = 2046;
inline constexpr int most_fragments_heard = 6554;

struct fragment {
  int index = 0;
  int total = 0;  ///< In JS8 only the checksum fragment tells it; the others have 0.
  std::string text{};

  friend bool operator==(const fragment&, const fragment&) = default;
};

/// Adds the message checksum. In JS8 the body must be in capitals already.
std::vector<std::string> cut_body(std::string_view body, int size, wire_format format);

std::string tagged(const std::vector<std::string>& pieces, std::size_t index, wire_format format);

/// The order of a first send. The first `repeat_first` fragments come again at even distances, and
/// further `copies` of the whole are interlaced: backwards, and shifted by a third and two thirds.
std::vector<std::size_t> sending_order(std::size_t count, std::size_t repeat_first,
                                       std::size_t copies);

}  // namespace hambridge::saamfram
