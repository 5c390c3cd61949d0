#pragma once

// The ICS tag dictionary. A template is rows of tags, and its first character says what a tag is:
// a letter starts a label, 1-9 an entry box, and 0, @ and # control the layout.

#include <cstdint>
#include <string>
#include <vector>

namespace hambridge::saamfram {

enum class tag_kind : std::uint8_t {
  label,
  entry,
  table,        ///< The rest of its row names the columns.
  repeat,       ///< The next row occurs `count` times.
  radio_group,  ///< The next tag's label lists the choices, as for the two below.
  option_menu,
  check_group,
  radio_button,  ///< The next tag is its label, as for the two below.
  checkbox,
  combo,
  heading,
  default_value,  ///< For the next entry; `text` says which, such as DATE.
  layout,
};

struct tag {
  tag_kind kind = tag_kind::layout;
  std::string text{};                  ///< Of a label: on one line.
  std::vector<std::string> choices{};  ///< Of a label that names a column with fixed choices.
  int count = 0;                       ///< Rows of a repeat or a table; lines of an entry.
};

/// An unknown label reads as its own code.
tag look_up_tag(std::string_view code);

}  // namespace hambridge::saamfram
