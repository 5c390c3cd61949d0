#include "relay/mailbox.hpp"

#include <algorithm>
#include <utility>

#include "codec/callsign.hpp"
#include "hambridge/text.hpp"
#include "relay/eviction.hpp"

namespace hambridge::saamfram {
namespace {

constexpr const char* mail_prefix = "mail/";
constexpr const char* text_prefix = "text/";
constexpr const char* removed_prefix = "removed/";
constexpr duration longest_sweep_wait = std::chrono::hours(1);

bool is_in_inbox(const mail_item& item) {
  return item.box == boxes::inbox;
}

void describe_text(mail_item& item, const mail_text& text) {
  item.whole = !text.body.empty();
  item.fragments_held = text.fragments.size();
  item.text_bytes = to_text(encode(text)).size();
}

}  // namespace

std::vector<std::string> mail_item::waiting() const {
  std::vector<std::string> names;
  for (const auto& each : recipients) {
    if (!each.delivered) {
      names.push_back(each.callsign);
    }
  }
  return names;
}

addressee* mail_item::find(const std::string& callsign) {
  const auto found = std::ranges::find_if(
      recipients, [&](const addressee& each) { return is_same_station(each.callsign, callsign); });
  return found == recipients.end() ? nullptr : &*found;
}

int mail_item::urgency() const {
  return upper(priority) == "HIGH" ? 0 : upper(priority) == "LOW" ? 2 : 1;
}

mailbox::mailbox(context& host)
    : host_(host),
      store_(host.store()),
      removed_(store_, removed_prefix, max_remembered,
               [](const json& entry) { return entry.value("number", std::int64_t{0}); }),
      sweep_timer_(host) {
  const bool is_format_2 = store_.keys(text_prefix).empty();
  for (const auto& key : store_.keys(mail_prefix)) {
    take_on(key);
  }
  remove_old();
  // It counts a few bytes less for each message, and must open whole.
  if (!is_format_2) {
    make_room(boxes::inbox, "");
  }
}

void mailbox::take_on(const std::string& key) {
  json saved = store_.get(key).value_or(json::object());
  auto item = decode<mail_item>(saved);
  // Format 2 has the text in the item.
  if (saved.contains("body")) {
    const auto text = decode<mail_text>(saved);
    describe_text(item, text);
    store_.put(key, saved = encode(item));
    store_.put(text_prefix + item.key, encode(text));
  }
  bytes_[item.key] = to_text(saved).size() + item.text_bytes;
  items_[item.key] = std::move(item);
}

mail_text mailbox::text_of(const mail_item& item) const {
  return decode<mail_text>(store_.get(text_prefix + item.key).value_or(json::object()));
}

std::optional<message> mailbox::message_in(const mail_item& item) const {
  auto content = decode_body(text_of(item).body);
  // Formats 1 and 2 hold our own subjects with escapes, which the air does not have.
  if (content && item.box == boxes::outbox && item.subject.size() < longest_heading) {
    content->subject = item.subject;
  }
  return content ? std::optional(std::move(*content)) : std::nullopt;
}

const mail_item* mailbox::find(const std::string& id) const {
  const auto found = items_.find(upper(id));
  return found == items_.end() ? nullptr : &found->second;
}

void mailbox::put(mail_item item, const std::optional<mail_text>& text) {
  if (text) {
    describe_text(item, *text);
  }
  const std::string key = item.key;
  if (item.received_ms == 0) {
    item.received_ms = to_stored(host_.stamp_now());
    sweep_timer_.no_later_than(host_.now(), [this] { remove_old(); });
  }
  const json saved = encode(item);
  bytes_[key] = to_text(saved).size() + item.text_bytes;
  const std::string box = item.box;
  items_[key] = std::move(item);
  // The inbox never makes room for the relay box, so it has to leave it some.
  if (text && box == boxes::inbox && host_.options().flag("relay")) {
    keep_within(75, is_in_inbox, is_in_inbox, key);
  }
  make_room(box, key);
  if (items_.contains(key) && (!store_.put(mail_prefix + key, saved) ||
                               (text && !store_.put(text_prefix + key, encode(*text))))) {
    drop(items_.at(key), "mail_dropped", "the store is full");
  }
}

void mailbox::change(const std::string& id, const std::function<void(mail_item&)>& edit) {
  if (const auto* found = find(id)) {
    mail_item changed = *found;
    edit(changed);
    put(std::move(changed));
  }
}

void mailbox::make_room(const std::string& for_box, const std::string& arriving) {
  keep_within(
      100, [](const mail_item&) { return true; },
      [&](const mail_item& item) { return for_box != boxes::relay || !is_in_inbox(item); },
      arriving);
}

void mailbox::keep_within(std::int64_t percent, const selection& counted, const selection& may_go,
                          const std::string& arriving) {
  const auto bound = [&](const char* option) {
    return (host_.options().integer(option) * percent + 99) / 100;
  };
  while (true) {
    std::int64_t count = 0;
    std::int64_t bytes = 0;
    std::vector<occupant> candidates;
    auto size = bytes_.begin();
    for (const auto& [key, item] : items_) {
      const auto its_bytes = (size++)->second;
      count += counted(item) ? 1 : 0;
      bytes += counted(item) ? static_cast<std::int64_t>(its_bytes) : 0;
      if (may_go(item)) {
        candidates.push_back({&item, its_bytes});
      }
    }
    const bool has_too_many = count > bound("mailbox_messages");
    if (candidates.empty() || (!has_too_many && bytes <= bound("mailbox_size"))) {
      return;
    }
    for (auto& each : candidates) {
      each.weight = has_too_many ? 1 : each.weight;
    }
    drop(least_needed(candidates, arriving), "mail_dropped", "the mailbox is full");
  }
}

duration mailbox::age_of(const mail_item& item) const {
  return host_.age_since(stamp_from(item.received_ms));
}

void mailbox::remove_old() {
  for (auto at = items_.begin(); at != items_.end();) {
    const mail_item& item = (at++)->second;
    const auto left =
        host_.options().time(item.box == boxes::relay ? "relay_age" : "mailbox_age") - age_of(item);
    if (left <= duration::zero()) {
      drop(item, "mail_expired", "it is too old");
    } else {
      sweep_timer_.no_later_than(host_.now() + std::min(left, longest_sweep_wait),
                                 [this] { remove_old(); });
    }
  }
}

void mailbox::drop(const mail_item& item, std::string_view reason, std::string_view why) {
  if (is_undelivered(item)) {
    host_.reject(reason, fmt::format("{} for {} is removed undelivered, as {}", cite(item.id),
                                     join(item.waiting()), why));
  }
  // What went for want of room is welcome again, if it is ours or somebody still waits for it.
  const bool may_return = reason == "mail_dropped" && (is_undelivered(item) || is_in_inbox(item));
  const std::string key = item.key;
  if (item.is_whole() && !(may_return && is_undelivered(item))) {
    remember(key, true, may_return);
  }
  remove(key, false);
}

void mailbox::remove(const std::string& key, bool remember_it) {
  if (const auto* item = find(key); item != nullptr && remember_it) {
    remember(key, item->is_whole());
  }
  store_.erase(mail_prefix + key);
  store_.erase(text_prefix + key);
  bytes_.erase(key);
  items_.erase(key);
}

std::optional<bool> mailbox::was_removed(const std::string& id) const {
  const auto entry = store_.get(removed_prefix + upper(id));
  return entry ? std::optional(entry->value("whole", false)) : std::nullopt;
}

bool mailbox::may_return(const std::string& id) const {
  return store_.get(removed_prefix + upper(id)).value_or(json::object()).value("may_return", false);
}

void mailbox::remember(const std::string& id, bool had_whole, bool may_return) {
  removed_.put(removed_prefix + upper(id), [&](std::int64_t number) {
    json entry{{"number", number}, {"whole", had_whole}};
    if (may_return) {
      entry["may_return"] = true;
    }
    return entry;
  });
}

void note_delivery(context& host, mailbox& mail, const std::string& id,
                   const std::string& recipient) {
  const auto* item = mail.find(id);
  for (const auto& listed : item != nullptr ? item->waiting() : std::vector<std::string>()) {
    if (is_same_station(listed, recipient)) {
      mail.change(id, [&](mail_item& each) {
        host.publish(delivered{.message_id = each.id, .recipient = listed});
        std::ranges::find(each.recipients, listed, &addressee::callsign)->delivered = true;
      });
    }
  }
}

}  // namespace hambridge::saamfram
