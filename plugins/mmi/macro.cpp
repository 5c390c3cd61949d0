#include "macro.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <map>
#include <span>

#include "hambridge/hex.hpp"
#include "hambridge/text.hpp"

namespace hambridge::mmi {
namespace {

using words = std::span<const std::string_view>;

constexpr std::size_t most_text_arguments = 5;
constexpr std::size_t most_hex_arguments = 30;

std::optional<std::string> terminator_in(std::string_view word) {
  static const std::map<std::string, std::string> all{
      {"CR1", "\r"}, {"CR2", "\r\r"}, {"LF1", "\n"}, {"LF2", "\n\n"}, {"CRLF", "\r\n"}};
  const auto found = all.find(upper(word));
  return found == all.end() ? std::nullopt : std::optional(found->second);
}

result<step> read_radcmd(words arguments) {
  if (arguments.empty() || arguments.size() > most_text_arguments) {
    return invalid(fmt::format("RADCMD takes 1 to 5 arguments, not {}", arguments.size()));
  }
  step made;
  for (const auto word : arguments) {
    if (!std::ranges::all_of(word, is_printable_ascii)) {
      return invalid(cite(word) + " is not printable ASCII; use HEXRADCMD for other bytes");
    }
    made.bytes += terminator_in(word).value_or(std::string(word));
  }
  return made;
}

result<step> read_hexradcmd(words arguments) {
  if (arguments.empty() || arguments.size() > most_hex_arguments) {
    return invalid(fmt::format("HEXRADCMD takes 1 to 30 bytes, not {}", arguments.size()));
  }
  step made;
  for (const auto word : arguments) {
    const auto byte = parse_hex(word);
    if (!byte || word.size() != 2) {
      return invalid(cite(word) + (terminator_in(word) ? " is for RADCMD only"
                                                       : " is not a byte of two hex digits"));
    }
    made.bytes += *byte;
  }
  return made;
}

result<step> read_delay(words arguments) {
  const auto ms = arguments.size() == 1 ? parse_unsigned(arguments[0]) : std::nullopt;
  if (!ms || *ms < 10 || *ms > 1000) {
    return invalid("DELAY takes one number of milliseconds, from 10 to 1000");
  }
  return step{.delay = duration(*ms)};
}

// A blank line or a comment gives a step that does nothing.
result<step> read_line(std::string_view line) {
  const auto spaced = replace_all(std::string(line), "\t", " ");
  auto all = split(spaced, ' ');
  std::erase(all, "");
  const auto command = all.empty() ? "REM" : upper(all.front());
  if (command == "REM" || command.starts_with('#') || command.starts_with(';') ||
      command.starts_with("//")) {
    return step();
  }
  const auto arguments = words(all).subspan(1);
  if (command == "RADCMD") {
    return read_radcmd(arguments);
  }
  if (command == "HEXRADCMD") {
    return read_hexradcmd(arguments);
  }
  if (command == "DELAY") {
    return read_delay(arguments);
  }
  if (terminator_in(command)) {
    return invalid(command + " is an argument of RADCMD, and cannot stand alone");
  }
  if (line.find('\xA0') != std::string_view::npos) {
    return invalid("the line holds a no-break space, as pasted text can; type the spaces again");
  }
  return invalid(fmt::format("there is no command {}; {}", cite(all.front()),
                             suggest(command, {"RADCMD", "HEXRADCMD", "DELAY"})));
}

bool does_nothing(const step& each) {
  return each.bytes.empty() && each.delay == duration();
}

}  // namespace

std::string macro::bytes() const {
  std::string all;
  for (const auto& each : steps) {
    all += each.bytes;
  }
  return all;
}

std::string macro::text() const {
  std::string lines;
  for (const auto& [sent, delay] : steps) {
    for (std::size_t at = 0; at < sent.size(); at += most_hex_arguments) {
      lines += "HEXRADCMD " + to_hex(sent.substr(at, most_hex_arguments)) + "\n";
    }
    lines += sent.empty() ? fmt::format("DELAY {}\n", delay.count()) : "";
  }
  return lines;
}

result<macro> parse_macro(const std::string& name, std::string_view text, bool may_send) {
  macro made{.name = name};
  int number = 0;
  for (const auto line : split(text, '\n')) {
    ++number;
    auto next = read_line(line);
    if (next && !next->bytes.empty() && !may_send) {
      next = invalid("this file runs before the port is open, so it cannot hold radio commands");
    }
    if (!next) {
      return invalid(fmt::format("{}:{}: {}", name, number, next.error().message));
    }
    if (!does_nothing(*next)) {
      made.steps.push_back(*next);
    }
  }
  return made;
}

result<macro> parse_line(std::string_view line) {
  constexpr std::size_t longest = 1024;
  line = trim(line, " \t\r\n");
  if (line.size() > longest || line.find_first_of("\r\n") != std::string_view::npos) {
    return invalid("line must be one line, of 1024 bytes at most");
  }
  const auto only = read_line(line);
  if (!only || does_nothing(*only)) {
    return only ? invalid("the line holds no command") : only.error();
  }
  return macro{.name = std::string(line), .steps = {*only}, .is_line = true};
}

}  // namespace hambridge::mmi
