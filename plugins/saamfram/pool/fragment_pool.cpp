#include "pool/fragment_pool.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <bitset>
#include <numeric>
#include <span>
#include <utility>

#include "codec/mending.hpp"

namespace hambridge::saamfram {
namespace {

using place_set = std::bitset<fragment_pool::max_fragments>;

place_set places_of(const assembly& pieces) {
  place_set held;
  for (const int index : pieces.held()) {
    if (std::cmp_less(index, held.size())) {
      held.set(static_cast<std::size_t>(index));
    }
  }
  return held;
}

// One conflict may be a misnumbered fragment, and noise may have changed the sender's callsign.
bool may_belong_together(const fragment_pool::report& one, const fragment_pool::report& other) {
  const auto match = one.pieces.compare(other.pieces.placed());
  const bool is_same_sender =
      one.sender.empty() || other.sender.empty() || one.sender == other.sender;
  return !match.starts_differently &&
         match.conflicting <= std::min<std::size_t>(1, match.agreeing) &&
         (is_same_sender || match.agreeing > 0);
}

// With nothing of our own to compare, only the sender's name ties a report to the seed.
bool is_tied(const fragment_pool::report& seed, const fragment_pool::report& other) {
  return !seed.pieces.empty() || (!seed.sender.empty() && other.sender == seed.sender);
}

void join_in(fragment_pool::combination& into, const fragment_pool::report& partner) {
  into.pieces.add(partner.pieces.placed());
  into.sender = into.sender.empty() ? partner.sender : into.sender;
  if (!partner.pieces.empty() && std::ranges::count(into.sites, partner.site) == 0) {
    into.sites.push_back(partner.site);
  }
}

}  // namespace

result<const fragment_pool::report*> fragment_pool::add(
    const std::string& site, const std::string& stream, const std::string& sender,
    const std::vector<fragment>& heard, time_point when, const std::vector<fragment>& damaged) {
  const auto is_sound = [this](const fragment& each) {
    const bool may_lack_total = format_ == wire_format::js8 && each.total == 0;
    return each.index >= 0 && std::cmp_less(each.index, max_fragments) &&
           std::cmp_less_equal(each.total, max_fragments) &&
           (each.index < each.total || may_lack_total) && !each.text.empty() &&
           each.text.size() <= longest_fragment_heard;
  };
  std::erase_if(reports_, [when](const report& each) { return when - each.updated > keep_time; });
  const auto found = std::ranges::find_if(
      reports_, [&](const report& each) { return each.site == site && each.stream == stream; });
  report next =
      found != reports_.end() ? *found : report{site, stream, "", assembly(format_), when};
  if (heard.size() > max_fragments || !std::ranges::all_of(heard, is_sound) ||
      damaged.size() > assembly::max_damaged ||
      !std::ranges::all_of(damaged, [&](const fragment& each) {
        return is_sound(each) && each.text.size() <= longest_damaged_copy &&
               format_ == wire_format::general;
      })) {
    return invalid(
        fmt::format("a fragment is empty, too long, or not one of up to {}", max_fragments));
  }
  next.pieces.add(heard);
  next.pieces.add_damaged(damaged);
  if (next.pieces.bytes() > max_report_bytes) {
    return invalid(fmt::format("the fragments of a message may have {} bytes", max_report_bytes));
  }
  next.sender = sender.empty() ? next.sender : sender;
  next.updated = std::max(next.updated, when);
  if (found != reports_.end()) {
    reports_.erase(found);
  }
  reports_.push_front(std::move(next));
  std::size_t of_site = 0;
  reports_.remove_if(
      [&](const report& each) { return each.site == site && ++of_site > max_reports_of_a_site; });
  return &reports_.front();
}

void fragment_pool::end_session(const std::string& sender) {
  std::erase_if(reports_, [&](const report& each) { return each.sender == sender; });
}

// Those that add most come first, and no site can crowd the others out.
std::vector<const fragment_pool::report*> fragment_pool::partners_of(const report& seed,
                                                                     time_point since) const {
  const place_set lacking = ~places_of(seed.pieces);
  std::multimap<std::size_t, const report*, std::greater<>> by_gain;
  for (const auto& each : reports_) {
    const auto gain = (places_of(each.pieces) & lacking).count();
    if (gain > 0 && each.updated >= since && is_tied(seed, each) &&
        may_belong_together(seed, each)) {
      by_gain.emplace(gain, &each);
    }
  }
  std::vector<const report*> partners;
  for (const auto& [gain, each] : by_gain) {
    if (partners.size() < max_partners &&
        std::ranges::count(partners, each->site, &report::site) < 2) {
      partners.push_back(each);
    }
  }
  return partners;
}

fragment_pool::combination fragment_pool::combine(const report& seed, time_point since) const {
  combination alone{.pieces = assembly(format_)};
  join_in(alone, seed);
  alone.body = alone.pieces.verified_body();
  const auto partners = partners_of(seed, since);
  std::vector<place_set> held(partners.size());
  std::ranges::transform(partners, held.begin(),
                         [](const report* each) { return places_of(each->pieces); });
  const place_set own = places_of(seed.pieces);

  std::vector<unsigned> choices(std::size_t{1} << partners.size());
  std::iota(choices.begin(), choices.end(), 0U);
  std::ranges::sort(choices, {},
                    [](unsigned choice) { return std::pair(std::popcount(choice), choice); });
  int attempts = 0;
  for (const unsigned choice : std::span(choices).subspan(1)) {
    place_set covered = own;
    int total = seed.pieces.total();
    std::vector<const report*> chosen;
    for (std::size_t i = 0; i < partners.size(); ++i) {
      if ((choice >> i & 1U) != 0) {
        covered |= held[i];
        total = total > 0 ? total : partners[i]->pieces.total();
        chosen.push_back(partners[i]);
      }
    }
    if (total == 0 || std::cmp_less(covered.count(), total) || ++attempts > max_attempts) {
      continue;
    }
    combination tried = alone;
    for (const auto* partner : chosen) {
      join_in(tried, *partner);
    }
    tried.body = tried.pieces.verified_body();
    if (tried.body) {
      return tried;
    }
  }
  for (const auto* partner : attempts == 0 ? partners : std::vector<const report*>()) {
    join_in(alone, *partner);
  }
  return alone.pieces.is_full() ? alone : mended(alone, since);
}

fragment_pool::combination fragment_pool::mended(const combination& sound, time_point since) const {
  const report so_far{"", "", sound.sender, sound.pieces, since};
  combination tried = sound;
  std::size_t used = 0;
  for (const auto& each : reports_) {
    const auto copies = each.pieces.damaged();
    if (copies.empty() || each.updated < since || !is_tied(so_far, each) ||
        !may_belong_together(so_far, each) || ++used > max_partners) {
      continue;
    }
    const auto before = tried.pieces.damaged().size();
    const bool has_helped =
        tried.pieces.add_damaged(copies) > 0 || tried.pieces.damaged().size() != before;
    if (has_helped && std::ranges::count(tried.sites, each.site) == 0) {
      tried.sites.push_back(each.site);
    }
  }
  tried.body = tried.pieces.verified_body();
  return tried.pieces.is_full() && !tried.body ? sound : tried;
}

}  // namespace hambridge::saamfram
