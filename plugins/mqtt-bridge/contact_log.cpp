#include "contact_log.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr auto store_interval = std::chrono::seconds(5);
constexpr const char* key = "last_contact";
constexpr const char* lasting_key = "lasting_session";

}  // namespace

contact_log::contact_log(const scheduler& clock, store& saved, std::string boot_id,
                         duration keep_alive)
    : clock_(clock),
      store_(saved),
      boot_id_(std::move(boot_id)),
      keep_alive_(keep_alive),
      held_since_(clock.now() - max_expires) {
  if (const auto stored = store_.get(key); stored && stored->value("boot", "") == boot_id_) {
    held_since_ = time_point(duration(stored->value("at_ms", std::int64_t{0})));
    only_a_guess_ = !stored->value("exact", false);
  }
}

void contact_log::connected(std::optional<duration> session_expiry) {
  last_heard_ = clock_.now();
  // Had we been away for longer than this, the broker would have dropped the session. It notices
  // a silent client after one and a half keep-alives.
  if (held_since_ && only_a_guess_ && session_expiry && !store_.get(lasting_key)) {
    held_since_ = std::max(*held_since_, clock_.now() - *session_expiry - keep_alive_ * 3 / 2);
  }
  if (session_expiry) {
    store_.erase(lasting_key);
  } else {
    store_.put(lasting_key, true);
  }
}

void contact_log::heard_from_broker(bool may_store) {
  last_heard_ = clock_.now();
  if (may_store && !held_since_ && last_heard_ - last_saved_ >= store_interval) {
    save(last_heard_, false);
  }
}

void contact_log::disconnected(bool orderly) {
  if (held_since_) {
    return;
  }
  // A ping follows one keep-alive of silence, and is given up within one and a half more.
  const auto unnoticed = orderly ? duration() : keep_alive_ * 5 / 2;
  held_since_ = std::max(last_heard_, clock_.now() - unnoticed);
  only_a_guess_ = false;
  save(*held_since_, true);
}

void contact_log::caught_up() {
  if (std::exchange(held_since_, std::nullopt)) {
    save(clock_.now(), false);
  }
}

duration contact_log::age_bound() const {
  return held_since_ ? elapsed(*held_since_, clock_.now()) : duration();
}

void contact_log::save(time_point contact, bool exact) {
  last_saved_ = clock_.now();
  store_.put(key, {{"boot", boot_id_}, {"at_ms", elapsed({}, contact).count()}, {"exact", exact}});
}

}  // namespace hambridge::mqtt_bridge
