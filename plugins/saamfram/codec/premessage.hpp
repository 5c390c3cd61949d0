#pragma once

// TYPE(argument,...,crc), in front of a message or a command. The specification has POST, PEND,
// QMSG, QINFO, CALLS and INFO; HRRM adds more of the same shape.

#include <optional>
#include <string>
#include <vector>

namespace hambridge::saamfram {

inline constexpr std::size_t longest_premessage = 400;

struct premessage {
  std::string type{};
  std::vector<std::string> arguments{};
  bool valid = false;
  std::string from{};  ///< If the transmission's start was heard.
  std::string to{};    ///< Likewise.
};

std::string encode_premessage(const std::string& type, const std::vector<std::string>& arguments);

/// For a PEND or a CALLS, which has room for the first 20.
std::string name_list(std::vector<std::string> names);
/// The callsigns and groups of a PEND or a CALLS, in capitals.
std::vector<std::string> names_in_list(std::string_view list);

/// Whether `text` starts with TYPE( .
bool starts_premessage(std::string_view text);

/// Takes one off the front of `text`. Nothing if it has no end, or if `more_may_come` and a later
/// bracket might still turn out to be the right one.
std::optional<premessage> take_premessage(std::string_view& text, bool more_may_come);

}  // namespace hambridge::saamfram
