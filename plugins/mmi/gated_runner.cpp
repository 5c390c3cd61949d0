#include "gated_runner.hpp"

#include <algorithm>

namespace hambridge::mmi {
namespace {

// Where format 2 has the unkey, beside a mark that names no stops.
constexpr const char* older_unkey = "unkey";

}  // namespace

gated_runner::gated_runner(context& host, const library& folder)
    : host_(host),
      library_(folder),
      runner_(host),
      keeper_(host, [this](const completion& done) { unkey(done); }) {}

// Two PTT macros may send the same and be undone differently. One that is asked for has its own.
folder_ptt gated_runner::ptt_for(const macro& what) const {
  auto folder = library_.ptt_macros();
  if (has_ending(what, "PTT_ON")) {
    folder.pairs = {{what, library_.unkey_for(what)}};
  }
  return folder;
}

bool gated_runner::is_stop(const macro& what) const {
  const auto effect = effect_of(what, ptt_for(what));
  return has_ending(what, "PTT_OFF") || (effect && effect->is_only_stops);
}

bool gated_runner::keys(const macro& what) const {
  const auto effect = effect_of(what, ptt_for(what));
  return effect && effect->keys();
}

void gated_runner::run(const order& next, const completion& done) {
  const auto& what = next.what;
  if (has_ending(what, "PTT_OFF")) {
    release(what, done);
    return;
  }
  const auto folder = ptt_for(what);
  runner_.set_dialect(folder.dialect);
  const auto effect = effect_of(what, folder);
  if (!effect) {
    done(effect.error());
  } else if (effect->keys()) {
    key(next, *effect, done);
  } else if (has_ending(what, "PTT_ON")) {
    done(invalid(what.name + " sends nothing that keys the radio"));
  } else if (effect->is_only_stops) {
    const bool is_due = std::ranges::any_of(keeper_.stops(), [&](const std::string& each) {
      return parse_macro("", each)->bytes().find(what.bytes()) != std::string::npos;
    });
    keeper_.release(done, is_due ? std::vector<std::string>() : std::vector{what.text()});
  } else {
    const auto send = [this, next, has_stop = effect->has_stop](const completion& sent) {
      runner_.run({.what = next.what,
                   .done =
                       [this, has_stop, sent](const std::optional<failure>& why) {
                         if (has_stop && keeper_.holds()) {
                           keeper_.release();
                         }
                         sent(why);
                       },
                   .wanted = next.wanted});
    };
    // A line passes the gate in any case, as it might key in a way that is unknown here.
    what.is_line ? keeper_.pass_gate(
                       {.content = "MMI " + what.name, .cause = next.cause, .send = send}, done)
                 : send(done);
  }
}

void gated_runner::key(const order& next, const keying_effect& effect, const completion& done) {
  const bool is_ptt_macro = has_ending(next.what, "PTT_ON");
  ptt_keeper::order keying{
      .content = (is_ptt_macro ? "PTT " : "MMI ") + next.what.name,
      .cause = next.cause,
      .send =
          [this, what = next.what](const completion& sent) {
            runner_.run({.what = what, .done = sent, .wanted = [this] { return keeper_.holds(); }});
          },
      .is_repeatable = !is_ptt_macro};
  std::string last_words;
  for (const auto& each : effect.stops) {
    keying.stops.push_back(each.text());
    last_words += each.bytes();
  }
  keeper_.key(std::move(keying), std::move(last_words),
              [this, is_over = !effect.leaves_keyed, done](const std::optional<failure>& why) {
                !why&& is_over ? keeper_.release(done) : done(why);
              });
}

void gated_runner::release(const result<macro>& off, const completion& done) {
  if (!keeper_.idle()) {
    keeper_.release(done);
  } else if (off) {
    keeper_.release(done, {off->text()});
  } else {
    done(off.error());
  }
}

// Replies are not read, so it counts as confirmed once it has arrived. Through civ, it has arrived
// only when the radio has confirmed it.
void gated_runner::unkey(const completion& done) {
  std::string lines;
  for (const auto& each : keeper_.stops()) {
    lines += each;
  }
  if (const auto older = keeper_.stops().empty() ? host_.store().get(older_unkey) : std::nullopt) {
    lines = older->get<std::string>();
  }
  runner_.run_at_once(
      {.what = *parse_macro("PTT_OFF", lines), .done = [done](const std::optional<failure>& why) {
         done(why && why->code == "refused" ? std::nullopt : why);
       }});
}

void gated_runner::link_changed(bool up) {
  if (!up) {
    runner_.fail_all({"link_down", "the link to the radio went down"});
  }
  keeper_.link_changed(up);
}

void gated_runner::stop(task unkeyed) {
  runner_.fail_all({"interrupted", "the gateway is stopping"});
  keeper_.stop(std::move(unkeyed));
}

}  // namespace hambridge::mmi
