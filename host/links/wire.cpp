#include "links/wire.hpp"

#include <algorithm>

namespace hambridge::host {

wire::wire(scheduler& loop, std::string name, link_kind kind, reporter& report, task on_change)
    : loop_(loop),
      name_(std::move(name)),
      kind_(kind),
      report_(report),
      on_change_(std::move(on_change)) {}

// Everything crosses the wire by way of the loop, so neither end is ever called re-entrantly.
void wire::later(void (wire::*step)()) {
  loop_.post([self = shared_from_this(), step] { (*self.*step)(); });
}

void wire::tell_driver(std::function<void(link_driver&)> order) {
  if (driver_ != nullptr) {
    loop_.post([driver = driver_, guard = driver_guard_, order = std::move(order)] {
      guard->run([&] { order(*driver); });
    });
  }
}

void wire::attach_driver(link_driver& driver, std::shared_ptr<task_guard> guard) {
  driver_ = &driver;
  driver_guard_ = std::move(guard);
  paused_ = false;
  update_reading();
}

void wire::detach_driver() {
  driver_ = nullptr;
  set_up(false);
}

void wire::set_up(bool up) {
  if (std::exchange(up_, up) == up) {
    return;
  }
  tell_tap(up ? link_news::up : link_news::down);
  if (up) {
    first_bytes_.clear();
  } else {
    set_holders({});
    writing_ = busy_ = false;
    for (auto& unsent : std::exchange(writes_, {})) {
      loop_.post([done = std::move(unsent.done), name = name_] {
        done(failure{"link_down", "the link '" + name + "' went down"});
      });
    }
  }
  accept({.up = up});
  loop_.post(on_change_);
}

void wire::set_busy(bool busy) {
  if (std::exchange(busy_, busy) != busy) {
    loop_.post(on_change_);
  }
}

void wire::receive(std::string_view bytes, int channel) {
  report_.count("bytes_in", std::ssize(bytes));
  first_bytes_ += bytes.substr(0, most_first_bytes - first_bytes_.size());
  tell_tap(link_news::in, bytes, channel);
  accept({.bytes = std::string(bytes), .channel = channel});
}

void wire::end_reception(int channel) {
  tell_tap(link_news::end, {}, channel);
  accept({.channel = channel, .is_end = true});
}

void wire::tell_tap(link_news what, std::string_view bytes, int channel) const {
  if (tap) {
    tap(*this, what, bytes, channel);
  }
}

void wire::accept(const link_inbox::arrival& item) {
  for (const auto& [user, inbox] : inboxes_) {
    if (!inbox->accept(item)) {
      report_.reject("link_overflow", "input was dropped, as '" + user + "' is not reading it");
    }
  }
  update_reading();
}

// A protocol that has failed must not stop the reading for one that works.
void wire::update_reading() {
  const bool is_any_listening =
      std::ranges::any_of(inboxes_, [](const auto& each) { return each.second->is_listening(); });
  const bool paused = flow_ != flow::open || std::ranges::any_of(inboxes_, [&](const auto& each) {
                        return each.second->is_listening() == is_any_listening &&
                               each.second->bytes() >= pause_bytes;
                      });
  if (std::exchange(paused_, paused) != paused) {
    tell_driver([paused](link_driver& driver) { driver.pause_reading(paused); });
  }
}

void wire::set_flow(flow mode) {
  flow_ = mode;
  update_reading();
  for (const auto& [user, inbox] : inboxes_) {
    inbox->set_stalled(mode == flow::stalled);
  }
}

void wire::set_users(const std::vector<std::string>& users) {
  auto before = std::exchange(inboxes_, {});
  for (const auto& user : users) {
    inboxes_.insert(before.extract(user));
  }
  for (const auto& user : users) {
    auto& inbox = inboxes_[user];
    // An instance that has been renamed takes over what was left unread.
    if (!inbox && !before.empty()) {
      inbox = before.extract(before.begin()).mapped();
    } else if (!inbox) {
      inbox = std::make_shared<link_inbox>(loop_, up_, [this] { update_reading(); });
    }
  }
  set_flow(flow_);
}

void wire::listen(const std::string& user, link_handlers handlers) {
  inboxes_.at(user)->listen(std::move(handlers));
  update_reading();
}

void wire::stop_listening(const std::string& user) {
  inboxes_.at(user)->stop_listening();
  hold(user, false);
  keep(user, false);
  update_reading();
}

void wire::put_back(const std::string& user, std::string bytes) {
  inboxes_.at(user)->put_back(std::move(bytes));
}

void wire::hold(const std::string& user, bool held) {
  auto holders = holders_;
  held ? void(holders.insert(user)) : void(holders.erase(user));
  set_holders(std::move(holders));
}

void wire::keep(const std::string& user, bool kept) {
  if (kept ? keepers_.insert(user).second : keepers_.erase(user) > 0) {
    loop_.post(on_change_);
  }
}

// One that keeps the link itself may always answer there.
std::string wire::keeper_beside(const std::string& user) const {
  return keepers_.empty() || keepers_.contains(user) ? "" : *keepers_.begin();
}

void wire::set_holders(std::set<std::string> holders) {
  const bool was_held = held();
  holders_ = std::move(holders);
  if (held() != was_held) {
    tell_driver([held = held()](link_driver& driver) { driver.hold(held); });
    later(&wire::start_write);
    loop_.post(on_change_);
  }
}

std::uint64_t wire::write(std::string bytes, completion done, std::function<bool()> wanted) {
  if (!up_ || writes_.size() >= max_writes) {
    const failure why = up_ ? failure{"busy", "the link '" + name_ + "' has too much to write"}
                            : failure{"link_down", "the link '" + name_ + "' is down"};
    loop_.post([done = std::move(done), why] { done(why); });
    return 0;
  }
  writes_.push_back({.number = ++writes_made_,
                     .bytes = std::move(bytes),
                     .done = std::move(done),
                     .wanted = std::move(wanted)});
  later(&wire::start_write);
  return writes_made_;
}

void wire::reconnect() {
  tell_driver([self = shared_from_this()](link_driver& driver) {
    if (self->up_) {
      driver.reconnect();
    }
  });
}

void wire::say_last_words(const std::string& user) {
  if (auto words = last_words_.extract(user); words && !words.mapped().empty()) {
    write(std::move(words.mapped()), [](const auto& /*outcome*/) {});
  }
}

void wire::start_write() {
  if (writing_ || held() || writes_.empty() || driver_ == nullptr) {
    return;
  }
  writing_ = true;
  if (const auto wanted = std::move(writes_.front().wanted); wanted && !wanted()) {
    written(writes_.front().number, no_longer_wanted());
    return;
  }
  driver_guard_->run([this] {
    auto& next = writes_.front();
    tell_tap(link_news::out, next.bytes);
    driver_->write(next.bytes, [self = shared_from_this(), number = next.number](
                                   const auto& outcome) { self->written(number, outcome); });
  });
}

void wire::written(std::uint64_t number, const std::optional<failure>& outcome) {
  if (writes_.empty() || writes_.front().number != number) {
    return;
  }
  if (!outcome) {
    report_.count("bytes_out", std::ssize(writes_.front().bytes));
  }
  loop_.post([done = std::move(writes_.front().done), outcome] { done(outcome); });
  writes_.pop_front();
  writing_ = false;
  later(&wire::start_write);
}

void wire::cancel(std::uint64_t number) {
  const auto found = std::ranges::find(writes_, number, &pending_write::number);
  if (found == writes_.end()) {
    return;
  }
  const bool is_under_way = writing_ && found == writes_.begin();
  writes_.erase(found);
  if (is_under_way) {
    // `writing_` stays set until the driver has heard, so that the order cannot hit the next write.
    tell_driver([self = shared_from_this()](link_driver& driver) {
      driver.cancel_write();
      self->writing_ = false;
      self->later(&wire::start_write);
    });
  }
}

}  // namespace hambridge::host
