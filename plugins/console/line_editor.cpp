#include "line_editor.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cwchar>
#include <span>

#include "hambridge/unicode.hpp"

namespace hambridge::console {
namespace {

constexpr std::string_view prompt = "> ";
constexpr int remembered_lines = 100;

const char* give_prompt(EditLine* /*editor*/) {
  return prompt.data();
}

// Texts are UTF-8 whatever the system's locale is. This changes the calling thread's alone.
locale_t use_utf8() {
  locale_t utf8 = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  ::uselocale(utf8);
  return utf8;
}

int rows_above_cursor(const LineInfoW& line) {
  winsize size{};
  const int columns =
      ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
  int at = static_cast<int>(prompt.size());
  for (const wchar_t character : std::span(line.buffer, line.cursor)) {
    const int width = std::max(::wcwidth(character), 0);
    // A wide character is not split over two rows.
    at += width + (width == 2 && at % columns == columns - 1 ? 1 : 0);
  }
  return at / columns;
}

}  // namespace

line_editor::line_editor(std::function<std::optional<char>()> next_byte)
    : next_byte_(std::move(next_byte)),
      utf8_(use_utf8()),
      editor_(el_init("hambridge", stdin, stdout, stderr)),
      history_(history_init()) {
  HistEvent ignored{};
  history(history_, &ignored, H_SETSIZE, remembered_lines);
  el_set(editor_, EL_HIST, history, history_);
  el_set(editor_, EL_EDITOR, "emacs");
  el_set(editor_, EL_BIND, "\\e[3~", "ed-delete-next-char", nullptr);
  el_set(editor_, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
  el_set(editor_, EL_PROMPT, give_prompt);
  el_set(editor_, EL_CLIENTDATA, this);
  el_wset(editor_, EL_GETCFN, read_character);
}

line_editor::~line_editor() {
  el_end(editor_);
  history_end(history_);
  std::ignore = std::fputs("\n", stdout);
  std::ignore = std::fflush(stdout);
  ::uselocale(LC_GLOBAL_LOCALE);
  if (utf8_ != nullptr) {
    ::freelocale(utf8_);
  }
}

int line_editor::read_character(EditLine* editor, wchar_t* into) {
  line_editor* self = nullptr;
  el_get(editor, EL_CLIENTDATA, &self);
  std::mbstate_t partial{};
  while (const auto byte = self->next_byte_()) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): it is safe with a state of its own.
    const auto taken = std::mbrtowc(into, &*byte, 1, &partial);
    if (taken == static_cast<std::size_t>(-1)) {
      *into = replacement_character;
    }
    if (taken != static_cast<std::size_t>(-2)) {
      return 1;
    }
  }
  self->has_ended_ = true;
  return 0;
}

std::optional<std::string> line_editor::read_line() {
  el_resize(editor_);
  int length = 0;
  const char* line = el_gets(editor_, &length);
  if (line == nullptr || has_ended_) {
    return std::nullopt;
  }
  std::string text(line);
  text.erase(text.find_last_not_of("\r\n") + 1);
  if (HistEvent ignored{}; !text.empty()) {
    history(history_, &ignored, H_ENTER, text.c_str());
  }
  return text;
}

void line_editor::print_above(const std::string& lines) {
  const int rows = rows_above_cursor(*el_wline(editor_));
  const auto text =
      fmt::format("\r{}\x1B[J{}", rows > 0 ? fmt::format("\x1B[{}A", rows) : "", lines);
  std::ignore = std::fwrite(text.data(), 1, text.size(), stdout);
  el_resize(editor_);
  el_set(editor_, EL_REFRESH);
  std::ignore = std::fflush(stdout);
}

}  // namespace hambridge::console
