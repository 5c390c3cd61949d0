#include "announcing.hpp"

#include "codec/transliterate.hpp"

namespace hambridge::saamfram {
namespace {

constexpr std::size_t longest_post = 200;

std::optional<failure> check_choice(std::string_view field, const std::string& given,
                                    const std::vector<std::string>& choices) {
  if (std::ranges::count(choices, lower(given)) > 0) {
    return std::nullopt;
  }
  return invalid(fmt::format("field '{}' cannot be {}; {}", field, cite(given),
                             suggest(lower(given), choices)));
}

result<std::string> post_for(const std::string& given, const std::string& to, const station& here) {
  const auto text = transliterate(trim(given), here.rules.capitals);
  if (!text) {
    return invalid("field 'pre_message.post': " + text.error().message);
  }
  if (text->empty() || text->size() > longest_post ||
      text->find_first_of("()[]{}~\r\n") != std::string::npos) {
    return invalid(fmt::format(
        "field 'pre_message.post' must be one line of 1 to {} characters, without brackets or ~",
        longest_post));
  }
  if (const auto words = command_words_in({here.rules.as_sent(*text)}); !words.empty()) {
    return invalid("field 'pre_message.post' cannot have " + join(words) +
                   ", which Saam-Mail and HRRM take for a command");
  }
  return here.premessage("POST", {to, *text});
}

result<std::string> info_for(const std::string& kind, const station& here) {
  if (auto wrong =
          check_choice("pre_message.info", kind, {"grid", "gps", "email", "phone", "sms"})) {
    return *wrong;
  }
  const auto option = "info_" + lower(kind);
  if (!here.host.options().has(option)) {
    return invalid("field 'pre_message.info': the option '" + option + "' is not set");
  }
  return here.premessage("INFO", {upper(kind), here.host.options().text(option)});
}

result<std::string> pend_for(const std::string& id, const station& here, const mailbox& mail) {
  const auto* item = mail.find(id);
  auto names = item != nullptr && item->is_whole() && !item->withheld && is_plain_id(item->id)
                   ? item->waiting()
                   : std::vector<std::string>();
  std::erase_if(names, [](const std::string& each) { return !parse_addressee(each); });
  if (names.empty()) {
    return invalid("field 'pre_message.pend': no message " + cite(id) +
                   " is waiting in the mailbox");
  }
  return here.premessage("PEND", {item->id, name_list(names)});
}

result<command> command_for(const char* name, const std::optional<std::string>& to,
                            const station& here) {
  const auto addressee = parse_addressee(to.value_or(here.rules.group));
  if (!addressee) {
    return invalid("field 'to': " + addressee.error().message);
  }
  return here.command_to(*addressee, name, {});
}

result<std::string> mail_query_for(const query& asked, const station& here) {
  const auto recipient = parse_addressee(asked.recipient.value_or(here.rules.callsign));
  if (!recipient) {
    return invalid("field 'recipient': " + recipient.error().message);
  }
  const auto priority = parse_priority(asked.priority.value_or(""));
  if (!priority) {
    return priority.error();
  }
  const auto age = asked.max_age ? parse_duration(*asked.max_age) : duration();
  if (!age) {
    return invalid("field 'max_age': " + age.error().message);
  }
  const auto minutes = std::chrono::ceil<std::chrono::minutes>(*age).count();
  return here.premessage("QMSG", {*recipient, *priority, std::to_string(minutes / 60 / 24),
                                  std::to_string(minutes / 60 % 24), std::to_string(minutes % 60),
                                  std::to_string(asked.limit.value_or(0))});
}

}  // namespace

result<std::string> pre_message_for(const std::optional<pre_message_order>& order,
                                    const std::string& to, const station& here,
                                    const mailbox& mail) {
  if (!order) {
    return std::string();
  }
  // Saam-Mail reads only one.
  if (encode(*order).size() != 1) {
    return invalid("field 'pre_message' must have one of 'post', 'info' and 'pend'");
  }
  return order->post   ? post_for(*order->post, to, here)
         : order->info ? info_for(*order->info, here)
                       : pend_for(order->pend.value_or(""), here, mail);
}

result<transmission> words_for(const announce& asked, const station& here, const mailbox& mail) {
  auto out = command_for("SAAM", asked.to, here);
  if (!out) {
    return out.error();
  }
  if (asked.designator) {
    out->arguments = {upper(*asked.designator)};
    if (out->arguments[0] != "CK-IN" && out->arguments[0] != "QRT") {
      return invalid("field 'designator' must be CK-IN or QRT, not " + cite(*asked.designator));
    }
  }
  const auto ahead = pre_message_for(asked.pre_message, out->to, here, mail);
  return ahead ? result<transmission>(here.to_transmit(*out, *ahead)) : ahead.error();
}

result<transmission> words_for(const query& asked, const station& here, const mailbox& /*mail*/) {
  const auto out = command_for(asked.about ? "SAAM" : "SAAM?", asked.to, here);
  if (!out) {
    return out.error();
  }
  const auto about = lower(asked.about.value_or(""));
  if (auto wrong = check_choice("about", about, {"mail", "grid", "gps", "email", "phone", "sms"});
      wrong && asked.about) {
    return *wrong;
  }
  if (about == "mail") {
    const auto ahead = mail_query_for(asked, here);
    return ahead ? result<transmission>(here.to_transmit(*out, *ahead)) : ahead.error();
  }
  if (asked.recipient || asked.priority || asked.max_age || asked.limit) {
    return invalid(
        R"(the fields 'recipient', 'priority', 'max_age' and 'limit' need "about": "mail")");
  }
  return here.to_transmit(*out, asked.about ? here.premessage("QINFO", {upper(about)}) : "");
}

}  // namespace hambridge::saamfram
