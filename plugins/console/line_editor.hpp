#pragma once

#include <histedit.h>

#include <clocale>
#include <functional>
#include <optional>
#include <string>

namespace hambridge::console {

/// libedit on the terminal. It blocks, so it belongs to one thread of its own.
class line_editor {
 public:
  /// `next_byte` waits for input, and gives nothing at its end. It may call `print_above`.
  explicit line_editor(std::function<std::optional<char>()> next_byte);
  ~line_editor();
  line_editor(const line_editor&) = delete;
  line_editor& operator=(const line_editor&) = delete;

  /// Nothing at Ctrl-D, or at the end of input: a line without Enter is never given out.
  std::optional<std::string> read_line();
  /// Shows whole lines where the prompt is, and the prompt with what is typed below them.
  void print_above(const std::string& lines);

 private:
  static int read_character(EditLine* editor, wchar_t* into);

  std::function<std::optional<char>()> next_byte_;
  locale_t utf8_;
  EditLine* editor_;
  History* history_;
  bool has_ended_ = false;
};

}  // namespace hambridge::console
