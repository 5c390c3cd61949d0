#include "codec/command.hpp"

#include <fmt/format.h>

#include <array>

#include "codec/message_id.hpp"
#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::saamfram {
namespace {

constexpr std::string_view blanks = " \t\r\n";

struct command_shape {
  std::string_view name;
  std::size_t most_arguments;
};

// Saam-Mail leaves out the id that the specification gives most of these. From RTS on, HRRM's.
constexpr std::array<command_shape, 32> shapes{
    {{"ACK", 0},    {"ACK?", 0},  {"KCAN", 24}, {"EOS", 0},    {"ABORT", 0}, {"SAAM", 1},
     {"SAAM?", 0},  {"REQM", 1},  {"REQF", 3},  {"REQC", 2},   {"CSUM", 64}, {"QRYM", 1},
     {"QRYF", 2},   {"CONF", 1},  {"RDY?", 1},  {"RR", 1},     {"NR", 1},    {"CCL", 1},
     {"RTS", 2},    {"RTSR", 2},  {"REQR", 2},  {"CQCQCQ", 2}, {"CKIN", 2},  {"STBY", 2},
     {"QRT", 2},    {"COPY", 2},  {"RR73", 2},  {"73", 2},     {"PROP", 2},  {"CHAT", 2},
     {"NOTIFY", 2}, {"BEACON", 2}}};

bool is_handshake(std::string_view name) {
  return name == "ACK" || name == "ACK?" || name == "KCAN";
}

// HRRM puts relay stations in front of the group: N0AAA;N0BBB@GROUP.
std::string addressee_in(std::string_view word) {
  const auto group = word.find('@');
  const bool is_group = group != std::string_view::npos && group + 1 < word.size() &&
                        std::ranges::all_of(word.substr(group + 1), is_printable_ascii);
  return is_group ? std::string(word.substr(group)) : trailing_callsign(word);
}

std::string sender_in(std::string_view word) {
  return word.ends_with(':') ? trailing_callsign(word.substr(0, word.size() - 1)) : "";
}

class utterance_reader {
 public:
  utterance_reader(std::string_view text, text_end end) : text_(text), end_(end) { read_words(); }

  std::vector<utterance> read() {
    for (std::size_t at = 0; at < words_.size(); ++at) {
      if (words_[at] == "BOS") {
        auto start = opening_before(at);
        start.begins_session = true;
        found(std::move(start), at);
      } else if (const auto* shape = find_named(shapes, words_[at])) {
        at = read_command(*shape, at);
      }
    }
    if (end_ == text_end::fragment) {
      read_final_opening();
    }
    if (end_ != text_end::open) {
      release_premessages(text_.size(), last_sender_);
    }
    return std::move(out_);
  }

  [[nodiscard]] std::size_t consumed() const { return consumed_; }

 private:
  [[nodiscard]] std::size_t offset_of(std::string_view part) const {
    return static_cast<std::size_t>(part.begin() - text_.begin());
  }

  void read_words() {
    const bool more_may_come = end_ == text_end::open;
    for (std::string_view rest = text_;;) {
      rest.remove_prefix(std::min(rest.find_first_not_of(blanks), rest.size()));
      if (starts_premessage(rest)) {
        if (auto ahead = take_premessage(rest, more_may_come)) {
          premessages_.emplace_back(offset_of(rest), std::move(*ahead));
          rest.remove_prefix(rest.starts_with(',') || rest.starts_with('~') ? 1 : 0);
          continue;
        }
        // What is inside a POST is no command. But noise that looks like one must not hide any.
        if (more_may_come && rest.starts_with("POST(") && rest.size() < longest_premessage) {
          return;
        }
      }
      const auto length = std::min(rest.find_first_of(blanks), rest.size());
      if (rest.empty() || (more_may_come && length == rest.size())) {
        return;
      }
      words_.push_back(rest.substr(0, length));
      rest.remove_prefix(length);
    }
  }

  // The word `back` places before `at`, unless it belongs to an earlier find.
  [[nodiscard]] std::string_view before(std::size_t at, std::size_t back) const {
    return at >= first_free_ + back ? words_[at - back] : std::string_view();
  }

  [[nodiscard]] opening opening_before(std::size_t at) const {
    return {.from = sender_in(before(at, 2)), .to = addressee_in(before(at, 1))};
  }

  // A resend has no BOS, and a first send may have lost it to noise.
  void read_final_opening() {
    for (std::size_t skipped = 0; skipped < 2 && skipped < words_.size(); ++skipped) {
      auto start = opening_before(words_.size() - skipped);
      if (!start.from.empty() ||
          (skipped == 0 && !start.to.empty() && words_.size() == first_free_ + 1)) {
        start.begins_session = skipped == 1 && start.to.starts_with('@');
        found(std::move(start), words_.size() - 1);
        return;
      }
    }
  }

  // Returns the place of the last word that it used.
  std::size_t read_command(const command_shape& shape, std::size_t at) {
    const opening head = opening_before(at);
    command heard{.name = std::string(shape.name),
                  .to = head.to,
                  .to_touched = head.to != before(at, 1),
                  .word_before = std::string(before(at, 1))};
    if (!is_handshake(shape.name) && head.to.empty()) {
      return at;
    }
    for (auto next = at + 1; next < words_.size() && next <= at + 1 + shape.most_arguments;
         ++next) {
      const auto word = words_[next];
      const bool opens_another = !sender_in(word).empty();
      const auto callsign = opens_another ? "" : leading_callsign(word);
      const bool is_list = shape.name == "KCAN" && next == at + 1;
      const bool is_id = word.find('_') != std::string_view::npos;
      if (!callsign.empty() && !is_list && !is_id &&
          (head.from.empty() ? shape.name != "CSUM" : word.starts_with(head.from))) {
        heard.from = head.from.empty() || callsign == word ? callsign : head.from;
        heard.from_touched = callsign != word;
        found(tidied(std::move(heard)), next);
        return next;
      }
      if (opens_another) {
        return shape.name == "CSUM" ? end_without_callsign(std::move(heard), head, next - 1) : at;
      }
      heard.arguments.push_back(repair_utf8(word));
    }
    const bool has_ended = end_ == text_end::final && shape.name == "CSUM";
    return has_ended ? end_without_callsign(std::move(heard), head, at + heard.arguments.size())
                     : at;
  }

  // CSUM alone has no closing callsign.
  std::size_t end_without_callsign(command&& heard, const opening& head, std::size_t last) {
    if (!head.from.empty()) {
      heard.from = head.from;
      found(std::move(heard), last);
    }
    return last;
  }

  static command tidied(command heard) {
    if (heard.name == "KCAN") {
      heard.arguments = {join(heard.arguments, "")};
    }
    if (!heard.arguments.empty() && heard.arguments.back().ends_with("/E")) {
      heard.arguments.back().resize(heard.arguments.back().size() - 2);
    }
    return heard;
  }

  template <class Find>
  void found(Find item, std::size_t last_word) {
    last_sender_ = item.from;
    first_free_ = last_word + 1;
    consumed_ = offset_of(words_[last_word]) + words_[last_word].size();
    release_premessages(consumed_, item.from, item.to);
    out_.emplace_back(std::move(item));
  }

  void release_premessages(std::size_t up_to, const std::string& sender,
                           const std::string& to = "") {
    for (; released_ < premessages_.size() && premessages_[released_].first <= up_to; ++released_) {
      premessages_[released_].second.from = sender;
      premessages_[released_].second.to = to;
      out_.emplace_back(premessages_[released_].second);
    }
  }

  std::string_view text_;
  text_end end_;
  std::vector<std::string_view> words_;
  std::vector<std::pair<std::size_t, premessage>> premessages_;  // With where each ends.
  std::size_t released_ = 0;
  std::size_t first_free_ = 0;
  std::size_t consumed_ = 0;
  std::string last_sender_;
  std::vector<utterance> out_;
};

}  // namespace

bool command::is_from(std::string_view callsign) const {
  const auto wanted = station_of(callsign);
  const auto heard = station_of(from);
  return heard == wanted ||
         (from_touched && heard.starts_with(wanted) && heard[wanted.size()] != '-');
}

bool command::is_to(std::string_view callsign) const {
  return is_same_station(to, callsign) ||
         (to_touched && station_of(to).ends_with(station_of(callsign)));
}

bool command::is_to_author_of(std::string_view id) const {
  const auto author = author_to_hrrm(id);
  return author.size() >= 3 && word_before.ends_with(author);
}

std::string encode_command(const command& out, wire_format format) {
  const bool is_js8 = format == wire_format::js8;
  std::string middle = out.name;
  for (const auto& argument : out.arguments) {
    middle += " " + argument;
  }
  if (is_handshake(out.name)) {
    // The six spaces give a receiver time to lock on.
    return fmt::format("{}{} {}{} {} ", out.name == "ACK?" && !is_js8 ? "      " : "", out.to,
                       middle, out.name == "KCAN" && is_js8 ? "/E" : "", out.from);
  }
  return fmt::format("{0}{1}: {2} {3} {1} ", out.name == "EOS" ? "" : " ", out.from, out.to,
                     middle);
}

std::vector<utterance> take_utterances(std::string& text, text_end end) {
  utterance_reader reader(text, end);
  auto all = reader.read();
  text.erase(0, end == text_end::open ? reader.consumed() : text.size());
  return all;
}

}  // namespace hambridge::saamfram
