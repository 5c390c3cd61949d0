#include "cat_commands.hpp"

#include <algorithm>
#include <array>

#include "hambridge/hex.hpp"
#include "hambridge/text.hpp"

namespace hambridge::mmi {
namespace {

using namespace std::string_literals;
constexpr std::string_view text_ends = ";\r\n";
constexpr std::string_view civ_start = "\xFE\xFE";
constexpr std::size_t block_size = 5;

cat_command keying(keying_kind kind, std::string stop) {
  return {.kind = kind, .stop = std::move(stop)};
}

cat_command stopping(keying_kind kind) {
  return {.kind = kind, .is_stop = true};
}

bool is_text(std::string_view bytes) {
  return std::ranges::all_of(
      bytes, [](char c) { return is_printable_ascii(c) || c == '\r' || c == '\n'; });
}

// In these tables a stop has ';' after each command, whatever the radio's own terminator is.
std::optional<cat_command> read_ptt(const std::string& name, const std::string& digits,
                                    cat_dialect dialect) {
  const bool is_yaesu = dialect == cat_dialect::yaesu;
  if (name == "RX" || (name == "TX" && digits == "0" && is_yaesu)) {
    return stopping(keying_kind::ptt);
  }
  if (name == "MX" && dialect != cat_dialect::kenwood && !digits.empty()) {
    return digits == "0" ? stopping(keying_kind::ptt) : keying(keying_kind::ptt, "MX0;");
  }
  if (name == "TT" && digits.empty()) {
    return keying(keying_kind::ptt, "RX;");
  }
  if (name != "TX" || (is_yaesu && digits.empty())) {
    return std::nullopt;
  }
  // Either maker's radio is unkeyed after both, in this order.
  const bool may_be_either = dialect == cat_dialect::unknown && !digits.empty() && digits != "0";
  return keying(keying_kind::ptt, is_yaesu ? "TX0;" : may_be_either ? "TX0;RX;" : "RX;");
}

std::optional<cat_command> read_tuner(const std::string& digits, cat_dialect dialect) {
  if (digits.size() != 3 || (digits == "001" && dialect != cat_dialect::yaesu)) {
    return std::nullopt;
  }
  if (digits[2] == '0' || digits == "001") {
    return stopping(keying_kind::tuner);
  }
  return keying(keying_kind::tuner,
                digits[2] == '1' ? "AC" + digits.substr(0, 2) + "0;" : "AC001;");
}

std::optional<cat_command> read_playback(const std::string& digits) {
  if (digits.empty()) {
    return std::nullopt;
  }
  return digits.back() == '0'
             ? stopping(keying_kind::voice)
             : keying(keying_kind::voice, "PB" + digits.substr(0, digits.size() - 1) + "0;");
}

std::optional<cat_command> read_text_command(const std::string& command, cat_dialect dialect) {
  // Elecraft's keys: XMIT, TUNE, ATU TUNE and the message memories, which differ by model.
  constexpr std::array<std::string_view, 11> switches{"SWT16", "SWH16", "SWT19", "SWT20",
                                                      "SWH20", "SWT44", "SW40",  "SWT21",
                                                      "SWT31", "SWT35", "SWT39"};
  const auto name = command.substr(0, 2);
  const auto rest = command.substr(name.size());
  if (name == "KY" && !rest.empty()) {
    return rest.find_first_not_of('0') == std::string::npos
               ? stopping(keying_kind::cw)
               : keying(keying_kind::cw, dialect == cat_dialect::yaesu ? "TX0;" : "KY0;RX;");
  }
  if (command.starts_with("DAMP") || command == "DA0") {
    return command == "DA0" ? stopping(keying_kind::voice) : keying(keying_kind::voice, "DA0;RX;");
  }
  if (std::ranges::count(switches, command) > 0) {
    return keying(keying_kind::tuner, "RX;");
  }
  if (!std::ranges::all_of(rest, is_digit)) {
    return std::nullopt;
  }
  return name == "AC"   ? read_tuner(rest, dialect)
         : name == "PB" ? read_playback(rest)
                        : read_ptt(name, rest, dialect);
}

void find_text_commands(std::string_view bytes, cat_dialect dialect,
                        std::vector<cat_command>& found) {
  std::size_t begin = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    if (text_ends.find(bytes[at]) == std::string_view::npos) {
      begin = is_printable_ascii(bytes[at]) ? begin : at + 1;
      continue;
    }
    if (auto command = read_text_command(upper(trim(bytes.substr(begin, at - begin))), dialect)) {
      command->begin = begin;
      command->end = at + 1;
      command->stop = replace_all(command->stop, ";", bytes.substr(at, 1));
      found.push_back(*command);
    }
    begin = at + 1;
  }
}

void find_civ_commands(std::string_view bytes, std::vector<cat_command>& found) {
  for (auto end = bytes.find('\xFD'); end != std::string_view::npos;
       end = bytes.find('\xFD', end + 1)) {
    const auto begin = bytes.substr(0, end).rfind(civ_start);
    if (begin == std::string_view::npos || end - begin < 5 || bytes.find('\xFD', begin) != end) {
      continue;
    }
    const auto command = read_civ_keying(bytes.substr(begin + 4, end - begin - 4));
    if (!command) {
      continue;
    }
    const auto frame_of = [head = std::string(bytes.substr(begin, 4))](std::string_view body) {
      return head + std::string(body) + "\xFD";
    };
    // No reply tells whether tuning has ended, and tuner off would undo it. This leaves it in line.
    const auto stop = command->stop == civ_tuner_off ? "\x1C\x01\x01" : command->stop;
    found.push_back({.begin = begin,
                     .end = end + 1,
                     .kind = command->kind,
                     .is_stop = command->is_stop,
                     .stop = (stop == civ_ptt_off ? "" : frame_of(stop)) + frame_of(civ_ptt_off)});
  }
}

// Four parameters and an opcode, with nothing to mark where a block begins.
std::optional<cat_command> read_block(std::string_view block, cat_dialect dialect) {
  const auto opcode = byte_at(block, 4);
  const auto old_ptt_off = "\0\0\0\0\x0F"s;
  if (opcode == 0x0F) {
    return block[3] == 0 ? stopping(keying_kind::ptt) : keying(keying_kind::ptt, old_ptt_off);
  }
  if (dialect == cat_dialect::old_yaesu) {
    return opcode == 0x82 ? std::optional(keying(keying_kind::tuner, old_ptt_off)) : std::nullopt;
  }
  if (opcode == 0x88) {
    return stopping(keying_kind::ptt);
  }
  return opcode == 0x08 ? std::optional(keying(keying_kind::ptt, "\0\0\0\0\x88"s)) : std::nullopt;
}

bool may_be_blocks(std::string_view bytes) {
  return !is_text(bytes) && bytes.find(civ_start) == std::string_view::npos;
}

}  // namespace

cat_dialect dialect_of(std::string_view ptt_off) {
  const auto text = upper(ptt_off);
  if (text.find("RX") != std::string::npos) {
    return cat_dialect::kenwood;
  }
  if (text.find("TX0;") != std::string::npos || text.find("MX0;") != std::string::npos) {
    return cat_dialect::yaesu;
  }
  return text.size() % block_size == 0 && text.ends_with('\x0F') ? cat_dialect::old_yaesu
                                                                 : cat_dialect::unknown;
}

std::vector<cat_command> find_cat_commands(std::string_view bytes, cat_dialect dialect) {
  std::vector<cat_command> found;
  find_civ_commands(bytes, found);
  // The text of a CI-V message is no command.
  if (!bytes.starts_with(civ_start) || !bytes.ends_with('\xFD')) {
    find_text_commands(bytes, dialect, found);
  }
  const bool has_blocks = may_be_blocks(bytes) && bytes.size() % block_size == 0;
  for (std::size_t at = 0; has_blocks && at < bytes.size(); at += block_size) {
    if (auto command = read_block(bytes.substr(at, block_size), dialect)) {
      command->begin = at;
      command->end = at + block_size;
      found.push_back(*command);
    }
  }
  return found;
}

std::string_view unfinished_command(std::string_view bytes) {
  constexpr std::size_t longest = 1024;
  if (may_be_blocks(bytes) && !bytes.ends_with('\xFE') && !bytes.ends_with(';')) {
    return bytes.substr(bytes.size() - bytes.size() % block_size);
  }
  const auto rest = bytes.substr(bytes.find_last_of(is_text(bytes) ? text_ends : ";\xFD") + 1);
  return rest.substr(rest.size() - std::min(rest.size(), longest));
}

}  // namespace hambridge::mmi
