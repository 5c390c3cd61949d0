#include "relay/mailbox.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

constexpr const char* mail_prefix = "mail/";
constexpr const char* text_prefix = "text/";
constexpr const char* removed_prefix = "removed/";
constexpr duration longest_sweep_wait = std::chrono::hours(1);

bool is_undelivered(const mail_item& item) {
  return item.box != boxes::inbox && item.is_whole() && !item.withheld &&
         std::ranges::any_of(item.waiting(),
                             [](const auto& each) { return !each.starts_with('@'); });
}

// Anybody can make stubs, so they never push out a message that somebody is waiting for. What is in
// the inbox is in the journal too.
auto value_of(const mail_item& item) {
  const int of_relayed = item.waiting().empty()     ? 0
                         : item.is_whole()          ? 3
                         : item.fragments_held == 0 ? 1
                                                    : 2;
  const int kind = is_undelivered(item)       ? 5
                   : item.box == boxes::relay ? of_relayed
                   : item.is_whole()          ? 4
                                              : 3;
  return std::tuple(kind, -item.urgency(), item.received_ms);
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
  const auto found = std::ranges::find(recipients, callsign, &addressee::callsign);
  return found == recipients.end() ? nullptr : &*found;
}

int mail_item::urgency() const {
  return upper(priority) == "HIGH" ? 0 : upper(priority) == "LOW" ? 2 : 1;
}

mailbox::mailbox(context& host) : host_(host), store_(host.store()), sweep_timer_(host) {
  const bool is_format_2 = store_.keys(text_prefix).empty();
  for (const auto& key : store_.keys(mail_prefix)) {
    take_on(key);
  }
  for (const auto& key : store_.keys(removed_prefix)) {
    removed_[store_.get(key).value_or(json::object()).value("number", std::int64_t{0})] = key;
  }
  remove_old();
  // It counts a few bytes less for each message, and must open whole.
  if (!is_format_2) {
    make_room();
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
  items_[key] = std::move(item);
  make_room();
  if (items_.contains(key) && !(store_.put(mail_prefix + key, saved) &&
                                (!text || store_.put(text_prefix + key, encode(*text))))) {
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

void mailbox::make_room() {
  const auto is_over = [this] {
    std::size_t bytes = 0;
    for (const auto& [key, each] : bytes_) {
      bytes += each;
    }
    return std::cmp_greater(items_.size(), host_.options().integer("mailbox_messages")) ||
           std::cmp_greater(bytes, host_.options().integer("mailbox_size"));
  };
  while (is_over()) {
    drop(
        std::ranges::min_element(items_, {}, [](const auto& each) { return value_of(each.second); })
            ->second,
        "mail_dropped", "the mailbox is full");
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
  remove(std::string(item.key), item.is_whole());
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

void mailbox::remember(const std::string& id, bool had_whole) {
  const auto key = removed_prefix + upper(id);
  std::erase_if(removed_, [&](const auto& each) { return each.second == key; });
  const std::int64_t number = removed_.empty() ? 1 : removed_.rbegin()->first + 1;
  while (removed_.size() >= max_remembered) {
    store_.erase(removed_.extract(removed_.begin()).mapped());
  }
  removed_[number] = key;
  store_.put(key, {{"number", number}, {"whole", had_whole}});
}

void note_delivery(context& host, mailbox& mail, const std::string& id,
                   const std::string& recipient) {
  const auto* item = mail.find(id);
  if (item != nullptr && std::ranges::count(item->waiting(), recipient) > 0) {
    host.publish(delivered{.message_id = item->id, .recipient = recipient});
    mail.change(id, [&](mail_item& each) { each.find(recipient)->delivered = true; });
  }
}

}  // namespace hambridge::saamfram
