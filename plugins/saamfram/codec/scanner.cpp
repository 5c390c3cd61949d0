#include "codec/scanner.hpp"

#include "codec/checksum.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t longest_tag = 12;  // [F1234,1234]
constexpr std::size_t scan_step = 256;

// The first words of a text, as far as they are known to be complete.
std::vector<std::string_view> first_words(std::string_view text, bool final) {
  constexpr std::size_t enough = 48;
  auto words = split(text.substr(0, enough), ' ');
  if (!final || text.size() > enough) {
    words.pop_back();
  }
  std::erase(words, "");
  return words;
}

void keep_last(std::string& text, std::size_t most) {
  text.erase(0, text.size() - std::min(text.size(), most));
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

}  // namespace

std::vector<scanned> scanner::feed(std::string_view bytes) {
  // In steps, so that the bound on text outside fragments loses nothing of a long capture.
  for (; !bytes.empty(); bytes.remove_prefix(std::min(scan_step, bytes.size()))) {
    unread_.append(bytes.substr(0, scan_step));
    scan(false);
    read_since_held_ = held_.empty() ? 0 : read_since_held_ + std::min(scan_step, bytes.size());
    if (read_since_held_ > largest_fragment + longest_tag) {
      pass_on_held();
    }
    if (outside_.size() > max_outside) {
      close_fragment(false);
      end_burst();
    }
    if (!burst_) {
      read_outside(text_end::open);
      keep_last(outside_, max_outside / 2);
    }
    if (!burst_) {
      keep_last(since_sound_, max_outside / 2);
    } else if (!open_ && since_sound_.size() > max_unsound) {
      set_unsound_aside(npos);
    }
  }
  return std::exchange(out_, {});
}

std::vector<scanned> scanner::finish() {
  scan(true);
  // In JS8 a whole fragment may lack only the next tag. Its length will tell.
  close_fragment(format_ == wire_format::js8);
  end_burst();
  read_outside(text_end::final);
  end_burst();
  return release_commands();
}

std::vector<scanned> scanner::release_commands() {
  pass_on_held();
  return std::exchange(out_, {});
}

std::vector<scanned> scanner::give_up_burst() {
  close_fragment(false);
  end_burst();
  read_outside(text_end::open);
  return std::exchange(out_, {});
}

void scanner::scan(bool final) {
  const bool is_js8 = format_ == wire_format::js8;
  std::string_view rest = unread_;
  while (true) {
    const auto bracket = std::min(rest.find('['), rest.size());
    add_text(rest.substr(0, bracket));
    rest.remove_prefix(bracket);
    is_js8 ? find_js8_end(final && rest.empty()) : find_general_end(final && rest.empty());
    const auto used = rest.empty() ? 0
                      : is_js8     ? read_js8_tag(rest, final)
                                   : read_general_tag(rest, final);
    if (used == 0) {
      break;
    }
    rest.remove_prefix(used);
  }
  unread_ = std::string(rest);
}

void scanner::add_text(std::string_view text) {
  (open_ ? open_->text : outside_).append(text);
  if (format_ == wire_format::general) {
    since_sound_.append(text);
  }
  if (open_ && open_->text.size() > longest_fragment_heard) {
    close_fragment(false);
  }
}

// A checksum may begin with F too. Only a start tag has a comma.
std::size_t scanner::read_general_tag(std::string_view text, bool final) {
  const auto window = text.substr(0, longest_tag);
  const auto close = window.find_first_of("[] ", 1);
  if (close == npos && window.size() < longest_tag && !final) {
    return 0;
  }
  const auto tag =
      close != npos && window[close] == ']' ? window.substr(1, close - 1) : std::string_view();
  if (const auto comma = tag.find(','); comma != npos && tag.starts_with('F')) {
    const auto number = parse_unsigned(tag.substr(1, comma - 1)).value_or(0);
    const auto total = parse_unsigned(tag.substr(comma + 1)).value_or(0);
    if (number >= 1 && number <= total && total <= most_fragments_heard) {
      close_fragment(false);
      open_fragment(static_cast<int>(number) - 1, static_cast<int>(total));
      last_start_ = open_;
      last_tag_at_ = since_sound_.size();
      last_text_at_ = since_sound_.append(window.substr(0, close + 1)).size();
      return close + 1;
    }
  } else if ((tag.size() == 2 || tag.size() == 3) && is_base32(tag)) {
    if (!close_with(tag)) {
      since_sound_.append(window.substr(0, close + 1));
    }
    after_fragment_ = true;
    return close + 1;
  }
  close_fragment(false);
  outside_ += '[';
  since_sound_ += '[';
  return 1;
}

// Saam-Mail leaves the brackets of a subject as they are. So a fragment that one has seemed to end
// is sound after all, if a later checksum fits.
bool scanner::close_with(std::string_view checksum) {
  const auto text = last_start_ ? std::string_view(since_sound_).substr(last_text_at_) : "";
  if (last_start_ && burst_ && !text.empty() && text.size() <= longest_fragment_heard &&
      short_checksum(text) == checksum) {
    if (!open_) {
      open_ = fragment{last_start_->index, last_start_->total, std::string(text)};
      --burst_->damaged;
      outside_.clear();
    }
    set_unsound_aside(last_tag_at_, open_->index);
    close_fragment(true);
    return true;
  }
  if (open_) {
    close_fragment(false);
  } else {
    // The text before it was a fragment whose start tag is lost, so it holds no commands.
    read_outside(text_end::final);
    pass_on_held(false);
    if (burst_) {
      ++burst_->damaged;
    }
  }
  return false;
}

void scanner::set_unsound_aside(std::size_t length, int index_after) {
  const auto text = std::string_view(since_sound_).substr(0, length);
  if (burst_ && text.find(']') != npos) {
    burst_bytes_ += sizeof(unsound_text) + text.size();
    burst_->unsound.push_back(
        {.text = std::string(text),
         .index_before = burst_->fragments.empty() ? -1 : burst_->fragments.back().index,
         .index_after = index_after});
  }
  since_sound_.clear();
  last_start_.reset();
}

std::size_t scanner::read_js8_tag(std::string_view text, bool final) {
  if (text.size() < 2 && !final) {
    return 0;
  }
  close_fragment(true);
  if (text.size() < 2 || base36_value(text[1]) < 0 || is_in_kcan()) {
    outside_ += '[';
    return 1;
  }
  open_fragment(base36_value(text[1]), 0);
  return 2;
}

// A list of fragments, as in a KCAN, has brackets of its own.
bool scanner::is_in_kcan() const {
  const auto start = outside_.rfind(' ') + 1;
  if (start == 0 || start == outside_.size() ||
      (outside_[start] != '+' && outside_[start] != '-')) {
    return false;
  }
  constexpr std::size_t reach = 64;
  const auto before = std::string_view(outside_).substr(start - std::min(start, reach));
  return before.find("KCAN ") != npos || before.find("REQF ") != npos ||
         before.find("QRYF ") != npos;
}

void scanner::open_fragment(int index, int total) {
  if (!outside_.empty()) {
    read_outside(text_end::fragment);
  }
  pass_on_held(false);
  if (since_sound_.size() > max_unsound) {
    set_unsound_aside(npos);
  }
  if (burst_bytes_ > max_burst_bytes) {
    end_burst();
  }
  if (!burst_) {
    burst_.emplace();
  }
  open_ = fragment{.index = index, .total = total};
  after_fragment_ = false;
}

void scanner::close_fragment(bool sound) {
  if (!open_ || !burst_) {
    return;
  }
  // JS8 text is ASCII, so anything else is the mark of lost frames.
  if (sound &&
      (format_ == wire_format::general || (is_ascii(open_->text) && !open_->text.empty()))) {
    burst_bytes_ += sizeof(fragment) + open_->text.size();
    auto& all = burst_->fragments;
    // No ] is sent in JS8 but that of a subject, and then the [ before it was no tag.
    if (format_ == wire_format::js8 && !all.empty() && open_->index != all.back().index + 1 &&
        open_->text.find(']') != npos && all.back().text.size() < largest_fragment) {
      all.back().text.append({'[', base36_digit(open_->index)}).append(open_->text);
    } else {
      all.push_back(std::move(*open_));
    }
  } else {
    ++burst_->damaged;
  }
  open_.reset();
}

// "EOM FROM " ends a first send, and " FROM " a resend.
void scanner::find_general_end(bool final) {
  if (!burst_ || !after_fragment_ || open_) {
    return;
  }
  const auto words = first_words(outside_, final);
  const bool has_eom = !words.empty() && words[0].starts_with("EOM");
  const bool has_garbled_eom =
      words.size() > 1 && words[0].size() <= 4 && words[1] == burst_->start.from;
  const std::size_t last = has_eom || has_garbled_eom ? 1 : 0;
  if (words.size() <= last && !(has_eom && final)) {
    return;
  }
  const auto word = words[std::min(last, words.size() - 1)];
  const auto callsign = word.ends_with(':') ? "" : leading_callsign(word);
  if (last == 0 && (callsign.empty() || !outside_.starts_with(' '))) {
    return;
  }
  burst_->closed = true;
  burst_->has_eom = has_eom;
  burst_->closed_by = callsign;
  const auto used = callsign.empty() ? words[0] : word;
  outside_.erase(0, static_cast<std::size_t>(used.end() - std::string_view(outside_).begin()));
  end_burst();
}

// "/E FROM" can also stand in the text, so it is the end only behind a checksum, or if nothing
// follows but another transmission.
void scanner::find_js8_end(bool final) {
  if (!open_ || !burst_) {
    return;
  }
  const std::string text = open_->text;
  const std::string& sender = burst_->start.from;
  for (auto at = text.find("/E"); at != npos; at = text.find("/E", at + 1)) {
    const auto after = std::string_view(text).substr(at + 2);
    const auto words = first_words(after, final || (!sender.empty() && trim(after) == sender));
    const bool is_signed =
        !words.empty() && after.starts_with(' ') && looks_like_callsign(words[0]);
    const bool is_checksum = at == message_checksum_length && is_base32(text.substr(0, at));
    const bool is_last = words.size() > 1 ? words[1].ends_with(':') || !is_ascii(words[1]) : final;
    const bool is_senders = is_signed && (sender.empty() || words[0] == sender);
    if (is_checksum ? is_signed || final
                    : (is_senders && is_last) || (final && trim(after).empty())) {
      open_->text.resize(at);
      open_->total = is_checksum ? open_->index + 1 : 0;
      close_fragment(true);
      burst_->closed = true;
      burst_->closed_by = is_signed ? words[0] : "";
      outside_ = is_signed ? std::string(words[0].end(), after.end()) : "";
      end_burst();
      return;
    }
  }
}

void scanner::read_outside(text_end end) {
  const bool is_between_fragments = burst_ && end == text_end::fragment;
  for (auto& each : take_utterances(outside_, end)) {
    if (auto* start = std::get_if<opening>(&each)) {
      // Between two fragments a lone callsign is noise, or a piece of a damaged fragment.
      if (!burst_ || start->begins_session || !start->from.empty()) {
        end_burst();
        pass_on_held(!is_between_fragments && (start->begins_session || !start->from.empty()));
        burst_ = burst{.start = std::move(*start)};
      }
    } else if (auto* ahead = std::get_if<premessage>(&each)) {
      ahead->from = ahead->from.empty() && burst_ ? burst_->start.from : ahead->from;
      ahead->to = ahead->to.empty() && burst_ ? burst_->start.to : ahead->to;
      held_.emplace_back(std::move(*ahead));
    } else {
      held_.emplace_back(std::get<command>(std::move(each)));
    }
  }
}

// A pre-message has a checksum of its own.
void scanner::pass_on_held(bool with_commands) {
  for (auto& each : std::exchange(held_, {})) {
    if (with_commands || !std::holds_alternative<command>(each)) {
      out_.push_back(std::move(each));
    }
  }
  read_since_held_ = 0;
}

void scanner::end_burst() {
  if (burst_) {
    set_unsound_aside(npos);
    out_.emplace_back(std::move(*burst_));
  }
  burst_.reset();
  burst_bytes_ = 0;
  after_fragment_ = false;
}

}  // namespace hambridge::saamfram
