#include "bridge.hpp"

#include "form_files/file_text.hpp"
#include "hambridge/base64.hpp"
#include "hambridge/recent_keys.hpp"
#include "hambridge/text.hpp"
#include "hambridge/worker_thread.hpp"
#include "outgoing.hpp"
#include "pat_folder.hpp"
#include "setup.hpp"
#include "waiting_list.hpp"

namespace hambridge::winlink {
namespace {

// The inbox's files that have been dealt with; messages that Pat has yet to pass on, with their
// `sent` events; and the ids of those that it has, as people empty Pat's folders.
constexpr const char* inbox_prefix = "in/";
constexpr const char* waiting_prefix = "out/";
constexpr const char* gone_prefix = "gone/";
constexpr const char* began_key = "began";
constexpr const char* since_field = "since_ms";  // A stamp, beside the fields of the event.
constexpr std::size_t most_gone = 5000;
constexpr std::size_t largest_file = std::size_t{512} << 10;

std::string callsign_of(const options& given, const station_settings& station) {
  return given.text_or("callsign", station.callsign);
}

std::vector<std::string> names_under(const store& saved, const std::string& prefix) {
  auto names = saved.keys(prefix);
  for (auto& each : names) {
    each.erase(0, prefix.size());
  }
  return names;
}

std::set<std::string> as_set(const std::vector<std::string>& names) {
  return {names.begin(), names.end()};
}

class pat_bridge final : public plugin {
 public:
  explicit pat_bridge(context& host)
      : host_(host),
        saved_(host.store()),
        rules_{callsign_of(host.options(), host.station()), host.options().list("to")},
        gone_(saved_, gone_prefix, most_gone,
              [](const json& number) { return number.get<std::int64_t>(); }),
        next_look_(host),
        next_try_(host),
        folder_(host.options().text("mailbox"), rules_.callsign,
                as_set(names_under(saved_, inbox_prefix))) {
    host.serve<mail_form>([this](const auto& asked) { send(asked); },
                          [this](const auto& asked) {
                            return failure_of(messages_for(asked, "", rules_, host_.wall_now()));
                          });
    host.serve<forms::list_forms>([](const request<forms::list_forms>& asked) {
      const auto found = forms::list_full_forms(*asked);
      found ? asked.done(*found) : asked.fail(found.error());
    });
    host.serve<list_waiting>([this](const request<list_waiting>& asked) { asked.done(waiting()); });
    look();
  }

 private:
  using messages_ptr = std::shared_ptr<const form_files::winlink_forms>;

  [[nodiscard]] std::vector<std::string> ids_with_pat() const {
    auto ids = names_under(saved_, waiting_prefix);
    std::erase_if(ids, [this](const auto& id) { return unwritten_.contains(id); });
    return ids;
  }

  [[nodiscard]] waiting_messages waiting() const {
    std::multimap<age_stamp, waiting_message, std::greater<>> newest_first;
    for (const auto& id : ids_with_pat()) {
      const json stored = saved_.get(waiting_prefix + id).value_or(json::object());
      const auto since = stamp_from(stored.value(since_field, to_stored(host_.stamp_now())));
      newest_first.emplace(since, decode<waiting_message>(stored))->second.since =
          format_time(host_.time_of(since));
      if (newest_first.size() > list_waiting::most_listed) {
        newest_first.erase(std::prev(newest_first.end()));
      }
    }
    waiting_messages found;
    for (auto& [since, each] : newest_first) {
      found.messages.push_back(std::move(each));
    }
    return found;
  }

  void look() {
    disk_.run([this, awaited = ids_with_pat(), is_first = !saved_.get(began_key)] {
      host_.post([this, found = folder_.look(awaited, is_first)] {
        look_problem_ = found ? "" : found.error().message;
        show_health();
        if (found) {
          take(*found);
        }
        next_look_.after(found && found->has_more ? duration() : host_.options().time("poll"),
                         [this] { look(); });
      });
    });
  }

  void show_health() {
    const auto& problem = look_problem_.empty() ? write_problem_ : look_problem_;
    host_.set_health(problem.empty(), problem);
  }

  void take(const pat_folder::news& found) {
    if (!saved_.get(began_key)) {
      saved_.put(began_key, true);
      host_.count("old_mail", std::ssize(found.passed_over));
    }
    for (const auto& name : found.passed_over) {
      saved_.put(inbox_prefix + name, true);
    }
    for (const auto& name : found.removed) {
      saved_.erase(inbox_prefix + name);
    }
    for (const auto& [name, message] : found.arrived) {
      message ? deliver(name, *message)
              : host_.reject("bad_message", fmt::format("{} in Pat's inbox is not delivered: {}",
                                                        cite(name), message.error().message));
    }
    for (const auto& id : found.sent) {
      report_sent(id);
    }
    for (const auto& id : found.vanished) {
      if (!unwritten_.contains(id) && saved_.get(waiting_prefix + id)) {
        host_.reject("removed_unsent",
                     id + " has been taken out of Pat's outbox, and was not sent");
        saved_.erase(waiting_prefix + id);
      }
    }
  }

  void deliver(const std::string& name, const form_files::winlink_message& message) {
    saved_.put(inbox_prefix + name, true);
    host_.count("forms");
    host_.publish(form_of(message));
    for (const auto& each : message.attachments) {
      if (each.bytes.size() > largest_file) {
        host_.reject("file_too_large",
                     cite(each.filename) + " is over 512 KiB, and is only in Pat");
      } else if (!is_form_attachment(each)) {
        host_.publish(forms::file_received{.from = message.from,
                                           .filename = form_files::safe_filename(each.filename),
                                           .data = to_base64(each.bytes)});
      }
    }
  }

  void report_sent(const std::string& id) {
    if (const auto event = saved_.get(waiting_prefix + id)) {
      host_.count("forms_sent");
      host_.publish(decode<forms::form_departed>(*event));
      saved_.erase(waiting_prefix + id);
      gone_.put(gone_prefix + id, [](std::int64_t number) { return number; });
    }
  }

  // What to report is on disk before Pat can send it.
  void send(const request<mail_form>& asked) {
    auto made = messages_for(*asked, asked.id(), rules_, host_.wall_now());
    if (!made) {
      asked.fail(made.error());
      return;
    }
    const forms::form_sent answer{
        .message_id = made->sheets.front().id,
        .unacked = made->sheets.front().to,
        .moved = made->moved.empty() ? std::nullopt : std::optional(made->moved)};
    std::erase_if(made->sheets, [this](const auto& each) {
      return saved_.get(gone_prefix + each.id).has_value();
    });
    unwritten_.clear();  // Those of a request that has ended meanwhile.
    for (const auto& each : made->sheets) {
      unwritten_.insert(each.id);
      json stored = departure_of(each, asked->origin.has_value());
      stored[since_field] = to_stored(host_.stamp_now());
      if (!saved_.put(waiting_prefix + each.id, stored)) {
        asked.fail({"queue_full", "too much is waiting in Pat's outbox; let Pat connect"});
        return;
      }
    }
    hand_over(asked, std::make_shared<form_files::winlink_forms>(std::move(*made)), answer);
  }

  static json departure_of(const form_files::winlink_message& message, bool is_forwarded) {
    const auto form = form_of(message);
    return encode(forms::form_departed{.message_id = message.id,
                                       .author = form.author,
                                       .recipients = message.to,
                                       .priority = form.priority,
                                       .subject = form.subject,
                                       .form = form.form,
                                       .forwarded = is_forwarded,
                                       .values = form.values});
  }

  // It is tried until the request ends, as it does when it expires or the gate closes.
  void hand_over(const request<mail_form>& asked, const messages_ptr& mail,
                 const forms::form_sent& answer) {
    const auto ended = [this, asked, mail, answer](const std::optional<failure>& why) {
      const bool tries_again = why && asked.is_open();
      write_problem_ = tries_again ? why->message : "";
      show_health();
      if (tries_again) {
        next_try_.after(host_.options().time("poll"),
                        [this, asked, mail, answer] { hand_over(asked, mail, answer); });
        return;
      }
      for (const auto& each : mail->sheets) {
        unwritten_.erase(each.id);
      }
      if (!why) {
        host_.count("handed_to_pat", std::ssize(mail->sheets));
      }
      asked.done(answer);
    };
    saved_.when_saved([this, asked, mail, ended](const std::optional<failure>& unsaved) {
      if (unsaved || !asked.is_open()) {
        ended(unsaved);
        return;
      }
      disk_.run([this, mail, ended] {
        std::optional<failure> why;
        for (const auto& each : mail->sheets) {
          why = why ? why : folder_.hand_over(each);
        }
        host_.post([ended, why] { ended(why); });
      });
    });
  }

  context& host_;
  store& saved_;
  mailing_rules rules_;
  recent_keys gone_;
  std::set<std::string> unwritten_;
  std::string look_problem_;
  std::string write_problem_;
  timer next_look_;
  timer next_try_;
  pat_folder folder_;  // Only the thread below touches it.
  worker_thread disk_;
};

std::optional<std::string> check_address(std::string_view text) {
  if (!form_files::winlink_address(text)) {
    return "write a callsign, a tactical address or an e-mail address";
  }
  return std::nullopt;
}

std::vector<option_problem> check(const options& given, const station_settings& station) {
  const auto callsign = callsign_of(given, station);
  if (form_files::winlink_address(callsign) != callsign) {
    return {
        {"callsign", fmt::format("Winlink knows no {}; give the callsign that Pat has as mycall",
                                 cite(callsign))}};
  }
  return {};
}

}  // namespace

descriptor describe() {
  return {
      .kind = plugin_kind::bridge,
      .summary = "Winlink forms and mail, by way of Pat's mailbox folder",
      .options = {{.name = "mailbox",
                   .type = option_type::path,
                   .help = "Pat's mailbox folder, which has a folder for each callsign",
                   .required = true},
                  {.name = "callsign",
                   .type = option_type::callsign,
                   .help = "Pat's mycall; the station's callsign if left out"},
                  {.name = "to",
                   .help = "Who gets a form that is for a group, for this station or for nobody",
                   .list = true,
                   .check = check_address},
                  {.name = "poll",
                   .type = option_type::duration,
                   .help = "How often Pat's folders are looked at",
                   .default_value = "2s",
                   .min = 50,
                   .max = 3'600'000}},
      .events = {emits<forms::converted_form>(), emits<forms::file_received>(),
                 emits<forms::form_departed>()},
      .requests = {serves<mail_form>(), serves<forms::list_forms>(), serves<list_waiting>()},
      .check = check,
      .create = construct<pat_bridge>,
      .examine = examine};
}

}  // namespace hambridge::winlink
