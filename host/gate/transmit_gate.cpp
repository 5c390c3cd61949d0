#include "gate/transmit_gate.hpp"

namespace hambridge::host {
namespace {

constexpr std::size_t longest_content = 8192;

std::string intent_key(const std::string& radio) {
  return "keying/" + radio;
}

}  // namespace

transmit_gate::transmit_gate(scheduler& loop, journal& disk, bus& events, reporter& report)
    : loop_(loop),
      journal_(disk),
      bus_(events),
      report_(report),
      store_(disk, "host.gate"),
      ledger_(loop, disk.ages(), store_),
      ledger_timer_(loop) {}

void transmit_gate::restore() {
  ledger_.restore();
  forget_old_airtime();
  for (const auto& key : store_.keys(intent_key(""))) {
    auto entry = decode<transmitted>(store_.get(key).value_or(json::object()));
    entry.error = "the gateway stopped; all, part or none of it may have gone out";
    log_transmission(entry, {});
    store_.erase(key);
  }
}

void transmit_gate::forget_old_airtime() {
  if (const auto next = ledger_.remove_old(settings_); next != time_point::max()) {
    ledger_timer_.at(next, [this] { forget_old_airtime(); });
  }
}

void transmit_gate::configure(gate_settings settings) {
  settings_ = std::move(settings);
  apply_switches();
}

void transmit_gate::set_inhibited(bool inhibited) {
  inhibited_ = inhibited;
  apply_switches();
}

void transmit_gate::apply_switches() {
  bus_.publish(std::string(host_name), emits<gate_state>(),
               encode(gate_state{.transmit = settings_.transmit, .inhibited = inhibited_}));
  if (const auto why = closed()) {
    end_where([](const order&) { return true; }, *why);
    on_closed(*why);
  }
  reconsider();
}

std::optional<failure> transmit_gate::closed() const {
  if (!settings_.transmit) {
    return failure{"transmit_disabled",
                   "transmitting is off; set station.transmit to true to allow it"};
  }
  if (inhibited_) {
    return failure{"inhibited",
                   R"(transmitting is inhibited; host/inhibit {"on": false} lifts it)"};
  }
  return std::nullopt;
}

std::string transmit_gate::obstacle(const std::string& source) const {
  for (const auto& [name, on] : radios_) {
    if (on.sources.contains(source)) {
      return on.obstacle;
    }
  }
  return "";
}

bool transmit_gate::on_air() const {
  return std::ranges::any_of(radios_, [](const auto& entry) {
    const auto& queue = entry.second.queue;
    return !queue.empty() && queue.front().reached == stage::writing;
  });
}

void transmit_gate::transmit(const instance_settings& source, std::shared_ptr<wire> line,
                             transmission what, completion done) {
  order next{.serial = ++orders_made_,
             .line = std::move(line),
             .done = std::move(done),
             .deadline = loop_.now() + what.patience,
             .log = {.radio = source.radio,
                     .instance = source.name,
                     .content = what.content.substr(0, longest_content),
                     .airtime_s = in_seconds(what.airtime),
                     .asked_by = source.name},
             .trail = bus_.cause()};
  next.what = std::move(what);
  const auto [found, is_new] = radios_.try_emplace(source.radio, loop_, source.radio);
  radio& on = found->second;
  on.sources.insert(source.name);
  if (is_new) {
    on.quiet_until = ledger_.last_end(on.name);
  }

  auto why = refusal(next);
  if (const auto cause = next.what.cause ? book_->find(*next.what.cause) : std::nullopt) {
    next.log.asked_by = cause->asked_by;
    next.log.request_id = cause->id;
    next.trail = cause->trail;
    next.is_first = !cause->under_way;
    next.deadline = cause->under_way ? std::max(next.deadline, on.quiet_until + next.what.patience)
                                     : cause->deadline;
  } else if (next.what.cause && !why) {
    why = failure{"cancelled", "the request has already ended"};
  }
  if (!why && on.queue.size() >= max_waiting) {
    why = failure{"queue_full", "too many transmissions are waiting for '" + on.name + "'"};
  }
  if (why) {
    report_.count("refused_" + why->code);
    loop_.post([done = std::move(next.done), why] { done(why); });
    return;
  }
  on.queue.push_back(std::move(next));
  loop_.post([this, &on] { advance(on); });
}

std::optional<failure> transmit_gate::refusal(const order& next) const {
  if (auto why = closed()) {
    return why;
  }
  const auto& limits = settings_.limits_of(next.log.radio);
  const auto whole = next.what.airtime + next.what.airtime_to_follow;
  if (next.what.airtime > limits.longest) {
    return failure{
        "too_long",
        fmt::format("it would key the radio for {}, and longest_transmission is {}",
                    format_duration(next.what.airtime), format_duration(limits.longest))};
  }
  if (whole > limits.budget) {
    return failure{"too_long",
                   fmt::format("it needs {} of airtime, and the whole airtime_budget is {}",
                               format_duration(whole), format_duration(limits.budget))};
  }
  return std::nullopt;
}

void transmit_gate::reconsider() {
  for (auto& [name, on] : radios_) {
    advance(on);
  }
}

void transmit_gate::advance(radio& on) {
  if (on.queue.empty() || on.queue.front().reached == stage::writing) {
    return;
  }
  const auto retry_at = find_obstacle(on);
  const auto soonest = std::ranges::min_element(on.queue, {}, &order::deadline);
  if (soonest->deadline <= loop_.now()) {
    end(on, soonest->serial,
        failure{"expired",
                "it expired before it could be sent" + (retry_at ? ": " + on.obstacle : "")});
    return;
  }
  // Limits may have changed since it was queued.
  if (const auto why = refusal(on.queue.front())) {
    end(on, on.queue.front().serial, why);
    return;
  }
  on.wake.at(std::min(soonest->deadline, retry_at.value_or(time_point::max())),
             [this, &on] { advance(on); });
  if (retry_at) {
    return;
  }
  switch (on.queue.front().reached) {
    case stage::waiting:
      record_intent(on);
      break;
    case stage::recorded:
      await_disk(on);
      break;
    case stage::saved:
      key(on);
      break;
    case stage::saving:
    case stage::writing:
      break;
  }
}

std::optional<time_point> transmit_gate::find_obstacle(radio& on) {
  const order& next = on.queue.front();
  const auto now = loop_.now();
  const auto wait_for = [&on](std::string obstacle, time_point until = time_point::max()) {
    on.obstacle = std::move(obstacle);
    return until;
  };
  if (!next.line->up()) {
    return wait_for("the link '" + next.line->name() + "' is down");
  }
  if (const auto& problem = journal_.problem()) {
    return wait_for(problem->message);
  }
  if (next.reached == stage::waiting) {
    const auto affordable = ledger_.earliest(
        on.name, next.what.airtime + next.what.airtime_to_follow, settings_.limits_of(on.name));
    if (affordable > now) {
      return wait_for("the airtime budget of '" + on.name + "' is used up", affordable);
    }
  }
  if (next.line->held()) {
    return wait_for("the radio has asked for a pause");
  }
  if (next.line->busy()) {
    return wait_for("the channel is busy");
  }
  if (on.quiet_until > now) {
    return wait_for("the radio is busy with an earlier transmission", on.quiet_until);
  }
  on.obstacle.clear();
  return std::nullopt;
}

// After a crash, these three say that the transmission may have happened.
void transmit_gate::record_intent(radio& on) {
  order& next = on.queue.front();
  const auto charge = ledger_.charge(on.name, next.what.airtime);
  next.reached = stage::recorded;
  next.charge = charge.value_or(0);
  next.log.started = format_time(loop_.wall_now());
  if (next.what.cause) {
    book_->set_keyed(*next.what.cause, true);
  }
  if (!charge || !store_.put(intent_key(on.name), encode(next.log))) {
    end(on, next.serial, failure{"storage", "the record of recent transmissions is full"});
    return;
  }
  await_disk(on);
}

void transmit_gate::await_disk(radio& on) {
  on.queue.front().reached = stage::saving;
  store_.when_saved([this, &on, serial = on.queue.front().serial](const auto& unsaved) {
    if (!on.queue.empty() && on.queue.front().serial == serial) {
      on.queue.front().reached = unsaved ? stage::recorded : stage::saved;
      advance(on);
    }
  });
}

void transmit_gate::key(radio& on) {
  order& next = on.queue.front();
  next.reached = stage::writing;
  next.started = loop_.now();
  on.obstacle = "the radio is busy with an earlier transmission";

  const auto longest = settings_.limits_of(on.name).longest;
  on.wake.after(longest, [this, &on, longest, serial = next.serial] {
    end(on, serial,
        failure{"too_long", "it was cut off at longest_transmission, " + format_duration(longest)});
  });
  const completion ended = [this, &on, serial = next.serial](const auto& outcome) {
    end(on, serial, outcome);
  };
  if (const auto perform = next.what.perform) {
    perform(
        [this, ended](const auto& outcome) { loop_.post([ended, outcome] { ended(outcome); }); });
  } else {
    next.write = next.line->write(std::move(next.what.bytes), ended);
  }
}

void transmit_gate::end(radio& on, std::uint64_t serial, const std::optional<failure>& outcome) {
  const auto found = std::ranges::find(on.queue, serial, &order::serial);
  if (found == on.queue.end()) {
    return;
  }
  order ended = std::move(*found);
  on.queue.erase(found);
  if (ended.reached != stage::waiting) {
    store_.erase(intent_key(on.name));
  }
  if (ended.reached == stage::writing) {
    ended.line->cancel(ended.write);
    const auto airtime = std::max(ended.what.perform ? duration() : ended.what.airtime,
                                  elapsed(ended.started, loop_.now()));
    // Commands that only might key come by the thousand, and would fill the ledger with nothing.
    const bool is_bare_command = ended.what.perform && ended.what.airtime == duration();
    is_bare_command ? ledger_.remove(ended.charge)
                    : ledger_.settle(ended.charge, ended.started, airtime);
    ledger_timer_.no_later_than(ended.started + airtime + settings_.limits_of(on.name).window,
                                [this] { forget_old_airtime(); });
    on.quiet_until = loop_.now() + ended.what.quiet_after;
    ended.log.started = format_time(loop_.wall_now() - elapsed(ended.started, loop_.now()));
    ended.log.airtime_s = in_seconds(airtime);
    ended.log.complete = !outcome;
    ended.log.error = outcome ? std::optional(outcome->message) : std::nullopt;
    log_transmission(ended.log, std::move(ended.trail));
  } else if (ended.reached != stage::waiting) {
    ledger_.remove(ended.charge);
    if (ended.is_first && ended.what.cause) {
      book_->set_keyed(*ended.what.cause, false);
    }
  }
  if (on.queue.empty()) {
    on.wake.cancel();
  }
  loop_.post([this, &on, done = std::move(ended.done), outcome] {
    done(outcome);
    advance(on);
  });
}

void transmit_gate::withdraw(std::uint64_t cause, const failure& why) {
  end_where(
      [cause](const order& each) {
        return each.what.cause == cause && (!each.what.perform || each.reached != stage::writing);
      },
      why);
}

void transmit_gate::end_keying_by_command(const failure& why) {
  end_where([](const order& each) { return static_cast<bool>(each.what.perform); }, why);
}

bool transmit_gate::withdraw(const std::string& source, const failure& why) {
  bool was_under_way = false;
  end_where(
      [&](const order& each) {
        const bool chosen = each.log.instance == source;
        was_under_way = was_under_way || (chosen && each.reached == stage::writing);
        return chosen;
      },
      why);
  return was_under_way;
}

void transmit_gate::end_where(const std::function<bool(const order&)>& chosen, const failure& why) {
  for (auto& [name, on] : radios_) {
    for (auto found = std::ranges::find_if(on.queue, chosen); found != on.queue.end();
         found = std::ranges::find_if(on.queue, chosen)) {
      end(on, found->serial, why);
    }
  }
}

void transmit_gate::log_transmission(const transmitted& entry, trail cause) {
  report_.count(entry.complete ? "transmissions" : "transmissions_cut_off");
  report_.log(entry.complete ? log_level::info : log_level::warning,
              fmt::format("transmitted on {} for {}{}: {}", entry.radio, entry.asked_by,
                          entry.error ? " (" + *entry.error + ")" : "", entry.content));
  bus_.with_cause(std::move(cause), [&] {
    bus_.publish(std::string(host_name), emits<transmitted>(), encode(entry));
  });
}

}  // namespace hambridge::host
