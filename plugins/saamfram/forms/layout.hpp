#pragma once

#include <string>
#include <vector>

#include "codec/body.hpp"
#include "forms/standard_forms.hpp"

namespace hambridge::saamfram {

enum class slot_kind : std::uint8_t {
  text,
  choice,   ///< Sent as its index.
  menu,     ///< Sent as its text.
  choices,  ///< Sent as an X or a space for each.
  table,    ///< "rows,columns", then the cells.
  rows,     ///< A fixed number of rows, with no size in front.
  // Saam-Mail gives these two no position, so they go after the last field.
  tick,
  lone_text,
};

/// One value of a form.
struct slot {
  slot_kind kind = slot_kind::text;
  std::string label{};
  std::string key{};
  std::vector<std::string> choices{};
  std::vector<slot> columns{};
  int count = 1;        ///< Lines of a text; the number of `rows`.
  std::string macro{};  ///< That gives a text its default.
};

/// What a template means for the data: its slots, in the order of the template.
struct form_layout {
  std::string name{};
  std::string title{};
  std::vector<slot> slots{};
};

inline constexpr std::size_t max_template_bytes = 8192;
inline constexpr std::size_t max_template_fields = 4000;

/// Labels come from the template's tags. Fails beyond the limits above.
result<form_layout> lay_out(const form_template& source);
form_layout lay_out(const standard_form& source);

form_template template_of(const standard_form& source);

}  // namespace hambridge::saamfram
