#include "session/assembly.hpp"

#include <algorithm>
#include <utility>

#include <ranges>
#include <tuple>

#include "codec/checksum.hpp"
#include "codec/mending.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

// The larger of equals: a fragment that lost a frame is mostly too short.
template <class T>
T most_voted(const std::map<T, std::size_t>& votes) {
  std::pair<std::size_t, T> best{};
  for (const auto& [value, count] : votes) {
    best = std::max(best, {count, value});
  }
  return best.second;
}

}  // namespace

void assembly::add(const std::vector<fragment>& heard) {
  std::erase_if(mended_, [&](const fragment& each) { return std::ranges::count(heard, each) > 0; });
  fragments_.insert(fragments_.end(), heard.begin(), heard.end());
  // Newest first: repeats, surplus rivals and whatever is over the limit go.
  std::vector<fragment> kept;
  std::map<int, std::vector<std::size_t>> rivals;
  std::size_t bytes = 0;
  for (auto& each : std::views::reverse(fragments_)) {
    auto& others = rivals[each.index];
    const bool is_repeat =
        std::ranges::any_of(others, [&](std::size_t at) { return kept[at] == each; });
    if (!is_repeat && others.size() < max_rivals && bytes + each.text.size() <= max_bytes) {
      bytes += each.text.size();
      others.push_back(kept.size());
      kept.push_back(std::move(each));
    }
  }
  std::ranges::reverse(kept);
  fragments_ = std::move(kept);
  arrange();
}

std::size_t assembly::add_damaged(const std::vector<fragment>& copies) {
  std::vector<fragment> found;
  for (const auto& copy : copies) {
    const auto has_its_index = [&](const fragment& each) { return each.index == copy.index; };
    if (places_.contains(copy.index) || (total_ > 0 && copy.total != total_) ||
        std::ranges::any_of(found, has_its_index) || std::ranges::count(damaged_, copy) > 0) {
      continue;
    }
    if (auto text = mended_by(copy); text && mended_.size() + found.size() < max_damaged) {
      found.push_back({copy.index, copy.total, std::move(*text)});
    }
    if (std::cmp_greater_equal(std::ranges::count_if(damaged_, has_its_index), max_copies)) {
      damaged_.erase(std::ranges::find_if(damaged_, has_its_index));
    }
    if (damaged_.size() >= max_damaged) {
      damaged_ = damaged();
    }
    if (damaged_.size() < max_damaged) {
      damaged_.push_back(copy);
    }
  }
  if (!found.empty()) {
    add(found);
    mended_.insert(mended_.end(), found.begin(), found.end());
  }
  return found.size();
}

// Only with the new copy, so that a mend which has proved wrong is not made again.
std::optional<std::string> assembly::mended_by(const fragment& copy) const {
  const std::size_t size = copy.index + 1 == copy.total ? 0 : size_;
  auto text = text_of_copy(copy.text, size);
  for (const auto& older : damaged_) {
    if (!text && older.index == copy.index && older.total == copy.total) {
      text = mend(copy.text, older.text, size);
    }
  }
  return text;
}

std::vector<fragment> assembly::damaged() const {
  auto wanted = damaged_;
  std::erase_if(wanted, [this](const fragment& each) { return places_.contains(each.index); });
  return wanted;
}

void assembly::arrange() {
  const bool is_js8 = format_ == wire_format::js8;
  std::map<int, std::size_t> totals;
  std::map<std::size_t, std::size_t> sizes;
  for (const auto& each : fragments_) {
    if (each.total > 0) {
      ++totals[each.total];
    }
    if (each.index + 1 != each.total && !(is_js8 && trim(each.text).ends_with('}'))) {
      ++sizes[each.text.size()];
    }
  }
  total_ = most_voted(totals);
  const auto first = std::ranges::find(fragments_, 0, &fragment::index);
  if (first != fragments_.end() && read_start(first->text).fragment_size > 0) {
    ++sizes[static_cast<std::size_t>(read_start(first->text).fragment_size)];
  }
  size_ = most_voted(sizes);

  places_.clear();
  const int last_text = total_ - (is_js8 ? 2 : 1);
  for (auto at = fragments_.size(); at-- > 0;) {
    const fragment& each = fragments_[at];
    const bool may_be_short = total_ > 0 ? each.index == last_text : trim(each.text).ends_with('}');
    const bool fits_total =
        is_js8 && each.total == 0 ? total_ == 0 || each.index <= last_text : each.total == total_;
    const bool fits_size =
        (is_js8 && each.total > 0) || each.text.size() == size_ ||
        (may_be_short && (each.text.size() < size_ || size_ == 0 || each.index == 0));
    const bool has_ends = (each.index > 0 || each.text.starts_with('{')) &&
                          (!is_js8 || each.index != last_text || trim(each.text).ends_with('}'));
    if (fits_total && fits_size && has_ends) {
      places_[each.index].push_back(at);
    }
  }
}

assembly::comparison assembly::compare(const std::vector<fragment>& heard) const {
  std::set<std::string_view> texts;
  for (const auto& each : fragments_) {
    texts.insert(each.text);
  }
  comparison found;
  for (const auto& each : heard) {
    if (texts.contains(each.text)) {
      ++found.agreeing;
      continue;
    }
    ++found.unknown;
    const auto earlier = std::ranges::find(forgotten_, each.index, &fragment::index);
    found.starts_differently =
        found.starts_differently || (earlier != forgotten_.end() && *earlier != each);
    const auto place = places_.find(each.index);
    // In JS8 a text of another length is a damaged one, and says nothing.
    const bool is_rival = place != places_.end() &&
                          (format_ == wire_format::general ||
                           each.text.size() == fragments_[place->second.front()].text.size());
    found.conflicting += is_rival || (each.total > 0 && total_ > 0 && each.total != total_) ? 1 : 0;
    found.starts_differently =
        found.starts_differently || (is_rival && each.index == 0 && each.text.starts_with('{'));
  }
  return found;
}

index_set assembly::held() const {
  const auto indexes = std::views::keys(places_);
  return {indexes.begin(), indexes.end()};
}

std::size_t assembly::bytes() const {
  std::size_t sum = 0;
  for (const auto& each : fragments_) {
    sum += each.text.size();
  }
  return sum;
}

std::vector<fragment> assembly::placed() const {
  std::vector<fragment> best;
  best.reserve(places_.size());
  for (const auto& [index, rivals] : places_) {
    best.push_back(fragments_[rivals.front()]);
  }
  return best;
}

body_start assembly::start() const {
  constexpr std::size_t enough = 1024;
  std::string leading;
  for (int index = 0; places_.contains(index) && leading.size() < enough; ++index) {
    leading += fragments_[places_.at(index).front()].text;
  }
  return read_start(leading);
}

std::optional<std::string> assembly::verified_body() const {
  for (std::size_t combination = 0; is_full() && combination < max_combinations; ++combination) {
    std::vector<std::string_view> texts;
    std::size_t rest = combination;
    for (const auto& [index, rivals] : places_) {
      texts.emplace_back(fragments_[rivals[rest % rivals.size()]].text);
      rest /= rivals.size();
    }
    if (rest > 0) {
      break;
    }
    if (auto body = verify(texts)) {
      return body;
    }
  }
  return std::nullopt;
}

std::optional<std::string> assembly::verify(const std::vector<std::string_view>& texts) const {
  const bool is_js8 = format_ == wire_format::js8;
  std::string whole;
  std::string with_tags;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    whole += texts[i];
    if (is_js8 && i + 1 < texts.size()) {
      with_tags.append({'[', base36_digit(static_cast<int>(i))}).append(texts[i]);
    }
  }
  if (whole.size() <= message_checksum_length) {
    return std::nullopt;
  }
  const auto checksum = whole.substr(whole.size() - message_checksum_length);
  const std::string body(
      trim(std::string_view(whole).substr(0, whole.size() - checksum.size()), " "));
  // The specification's JS8 examples sum the text with its tags; the stations on the air do not.
  const bool passes = message_checksum(is_js8 ? upper(body) : body) == checksum ||
                      (is_js8 && message_checksum(trim(with_tags, " ")) == checksum);
  return passes && body.ends_with('}') ? std::optional(body) : std::nullopt;
}

void assembly::discard_suspects() {
  if (const auto mended = std::exchange(mended_, {}); !mended.empty()) {
    keep_only([&](const fragment& each) { return std::ranges::count(mended, each) == 0; });
    if (!is_full()) {
      return;
    }
  }
  std::map<std::string, index_set> places_of;
  for (const auto& each : fragments_) {
    places_of[each.text].insert(each.index);
  }
  const auto before = held().size();
  keep_only([&](const fragment& each) { return places_of[each.text].size() == 1; });
  // Texts may really be equal, and then this has found nothing. It is tried only once.
  if (held().size() == before || std::exchange(has_blamed_numbers_, true)) {
    keep_only([](const fragment&) { return false; });
    damaged_.clear();
    has_blamed_numbers_ = false;
  }
}

void assembly::forget_id() {
  damaged_.clear();
  const auto end = std::max<std::size_t>(start().id_end, 1);
  const auto size = std::max<std::size_t>(size_, 1);
  const auto is_later = [&](const fragment& each) {
    return static_cast<std::size_t>(each.index) * size >= end;
  };
  for (const auto& [index, rivals] : places_) {
    if (!is_later(fragments_[rivals.front()])) {
      std::erase_if(forgotten_,
                    [index = index](const fragment& each) { return each.index == index; });
      forgotten_.push_back(fragments_[rivals.front()]);
    }
  }
  keep_only(is_later);
}

void assembly::keep_only(const std::function<bool(const fragment&)>& wanted) {
  std::erase_if(fragments_, std::not_fn(wanted));
  arrange();
}

}  // namespace hambridge::saamfram
