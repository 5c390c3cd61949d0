#pragma once

// The text outside fragments:
//
//   FROM: TO  BOS ...            the start of a first send
//   FROM: TO ...                 the start of a resend
//   TO ACK FROM    TO ACK? FROM    TO KCAN list FROM
//   FROM: TO COMMAND arguments FROM

#include <string>
#include <variant>
#include <vector>

#include "codec/callsign.hpp"
#include "codec/fragments.hpp"
#include "codec/premessage.hpp"

namespace hambridge::saamfram {

struct command {
  std::string name{};
  std::string from{};
  std::string to{};  ///< Empty if there was none, or noise in its place.
  std::vector<std::string> arguments{};
  /// Noise touches the callsign, so that it may have gained characters there.
  bool from_touched = false;
  bool to_touched = false;
  std::string word_before{};  ///< Where the addressee stands, whatever it looks like.

  [[nodiscard]] bool is_from(std::string_view callsign) const;
  [[nodiscard]] bool is_to(std::string_view callsign) const;
  /// HRRM addresses its answers to the author that it reads from a message's id.
  [[nodiscard]] bool is_to_author_of(std::string_view id) const;
};

/// The start of a transmission that carries fragments.
struct opening {
  std::string from{};
  std::string to{};
  bool begins_session = false;
};

/// Exactly as Saam-Mail sends it, spaces included.
std::string encode_command(const command& out, wire_format format);

enum class text_end : std::uint8_t {
  open,      ///< More may come, so the last word may be incomplete.
  final,     ///< The transmission has ended.
  fragment,  ///< A fragment follows, so the last words may be an opening.
};

using utterance = std::variant<command, premessage, opening>;

/// Finds what is in the text, and removes it up to the end of the last find.
std::vector<utterance> take_utterances(std::string& text, text_end end);

}  // namespace hambridge::saamfram
