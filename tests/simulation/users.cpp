// What the users do.

#include "users.hpp"

#include "hambridge/text.hpp"

namespace hambridge::simulation {

users::users(world& around, station& site) : world_(around), site_(site) {
  site.on_record = [this](const record& entry) { hear_record(entry); };
}

std::string users::new_words(std::string_view kind) {
  return fmt::format("{} {:05}", kind, ++numbers_);
}

users::kept users::keep(std::string words) {
  return {std::move(words), world_.now(), world_.clock->wall_now(), site_.pi.boots};
}

void users::ask(asked next) {
  if (site_.bridge != nullptr) {
    next.request.id = new_words("request");
    next.request.reply_to = "";
    next.boot = site_.pi.boots;
    submit(requests_[next.request.id] = next);
  }
}

void users::submit(asked& next) {
  const auto& request = next.request;
  world_.note(fmt::format("{}: {}/{} {}", request.id, request.target, request.name,
                          to_text(request.fields)));
  next.time = world_.now();
  site_.bridge->submit(request, {});
}

void users::send_text() {
  const auto text = new_words("TEXT");
  ask({.request = {.target = "dv", .name = "send", .fields = {{"text", text}}}, .on_air_as = text});
}

void users::send_form() {
  const auto subject = new_words("FORM");
  ask({.request = {.target = "hf",
                   .name = "send",
                   .fields = {{"recipients", band::peers},
                              {"form", "QUICKMSG"},
                              {"subject", subject},
                              {"fields",
                               {std::string(static_cast<std::size_t>(world_.below(900)), 'x')}}}},
       .on_air_as = subject});
}

void users::repeat_a_request() {
  if (site_.bridge != nullptr && !requests_.empty()) {
    auto& again = requests_.at(world_.one_of(requests_).first);
    if (again.request.target != "host" && !again.is_queued) {
      again.was_repeated = true;
      submit(again);
    }
  }
}

void users::use_a_rig() {
  const auto command = [](const char* target, const char* name, const char* field, json value) {
    return submission{.target = target, .name = name, .fields = {{field, std::move(value)}}};
  };
  const auto digits = fmt::format("{:06}", ++numbers_);
  const auto civ =
      fmt::format("05 {} {} {} 45 01", digits.substr(4), digits.substr(2, 2), digits.substr(0, 2));
  const auto cat = "FA00014" + digits + ";";
  const std::vector<asked> choices{
      {.request = command("rig", "ptt", "on", true)},
      {.request = command("cat", "ptt", "on", true)},
      {.request = command("ts", "ptt", "on", true)},
      {.request = command("ft", "ptt", "on", true)},
      {.request = command("ft", "set", "frequency_hz", 7'000'000 + numbers_)},
      {.request = command("ft", "ptt", "on", false), .is_stop = true},
      {.request = command("rig", "raw", "hex", "28 00 01")},
      {.request = command("cat", "run", "macro", "28 00 01")},
      {.request = command("ts", "run", "macro", "PB1")},
      {.request = command("ts", "run", "line", "RADCMD PB1;")},
      {.request = command("ts", "run", "macro", "PTT BY TX0")},
      {.request = command("ts", "run", "macro", "PTT BRIEFLY")},
      {.request = command("rig", "raw", "hex", civ), .on_air_as = civ},
      {.request = command("ts", "run", "line", "RADCMD " + cat), .on_air_as = cat},
      {.request = command("rig", "ptt", "on", false), .is_stop = true},
      {.request = command("ts", "ptt", "on", false), .is_stop = true},
      {.request = command("rig", "raw", "hex", "28 00 00"), .is_stop = true},
      {.request = command("ts", "run", "line", "RADCMD PB0;"), .is_stop = true}};
  ask(world_.one_of(choices));
}

void users::set_inhibit(bool on) {
  if (site_.bridge != nullptr) {
    if (!on) {
      site_.watcher.inhibited_since.reset();
    }
    ask({.request = {.target = "host", .name = "inhibit", .fields = {{"on", on}}}, .is_stop = on});
    last_inhibit_ = requests_.rbegin()->first;
  }
}

void users::hear_text() {
  if (site_.dv.line.is_up() && site_.bridge != nullptr) {
    texts_.push_back(keep(new_words(world_.one_in(2) ? "ROUTE" : "HELLO")));
    world_.note("heard " + texts_.back().words);
    site_.dv.hear("N0CCC", "CQCQCQ", texts_.back().words);
  }
}

void users::leave_mail() {
  const auto mail = keep(new_words("MAIL"));
  const auto to = fmt::format("M{}A", numbers_);
  mail_.emplace(to, mail);
  world_.note("mail for " + to);
  site_.dv.hear(fmt::format("S{}A", numbers_), "N0CALL", fmt::format("MSG {} {}", to, mail.words));
}

void users::hear_form(bool is_for_us) {
  const std::string from = world_.one_of(band::peers);
  if (const auto last = sessions_.find(from); last != sessions_.end()) {
    const auto& [form, answer] = last->second;
    if (answer->status == request_status::queued) {
      return;
    }
    if (!answer->fields.value("acked", json::array()).empty()) {
      forms_.push_back(form);
    }
  }
  // A full inbox leaves 15 places to the two peers, a flood and our outbox. With more than a
  // quarter of them, a peer might hold most, and then it is its turn to lose a form.
  constexpr int fair_share = 3;
  is_for_us = is_for_us || ++at_relay_[from] > fair_share;
  const auto form = keep(new_words("FORM"));
  sessions_.insert_or_assign(
      from, std::pair(form, site_.hf.send_form(from, is_for_us ? "N0CALL" : "N0FAR", form.words)));
}

void users::flood_the_bot() {
  world_.note("a flood of HELP");
  for (int count = 0; count < 200; ++count) {
    world_.after(count * 300ms, [this] {
      site_.dv.hear(fmt::format("X{}Y", world_.below(100'000)), "N0CALL", "HELP");
    });
  }
}

void users::flood_the_relay() {
  world_.note("a flood of forms and polls");
  const std::string to = world_.one_in(2) ? "N0CALL" : "N0XYZ";
  for (int count = 0; count < 80; ++count) {
    world_.after(count * 5s, [this, to] {
      site_.hf.send_rudely(world_.one_in(8) ? " K1BAD ACK? N0CALL "
                                            : band::rude_form(++numbers_, to));
    });
  }
}

}  // namespace hambridge::simulation
