#pragma once

// The text frame of Icom's RS-MS1A:
//
//   $$Msg,<MY>,<UR>,0011<nn><escaped(text + cs)>[,<pp><ps>] CR NUL
//
// nn  the sum of the bytes of "<MY>,<UR>,0011", as two hex digits
// cs  the sum of the text's bytes, as one binary byte
// pp  the picture that the text belongs to, as two hex digits; ps is their sum
//
// A reserved byte b travels as EF, b XOR 80.

#include <optional>
#include <string>
#include <string_view>

#include "hambridge/messages.hpp"
#include "rejection.hpp"

namespace hambridge::dvtext {

inline constexpr std::string_view text_marker = "$$Msg,";
inline constexpr std::string_view picture_marker = "$$Pic,";
inline constexpr char xon = '\x11';
inline constexpr char xoff = '\x13';

/// The whole frame, with its CR and NUL. The callsigns are written as they are.
std::string encode_text(const text_message& message);

/// Decodes from the marker up to, and not including, the CR.
decoded<text_message> decode_text_frame(std::string_view frame);

/// Reads a frame as one whose check byte was an unescaped CR, which ended it one byte early.
decoded<text_message> decode_with_bare_cr(std::string_view frame);

/// `rejection::picture` for a picture frame with a sound header, or else the fault.
rejection check_picture_frame(std::string_view frame);

}  // namespace hambridge::dvtext
