#include "protocol.hpp"

#include "forms/template_file.hpp"
#include "forms/values.hpp"
#include "hambridge/text.hpp"
#include "receiving.hpp"
#include "sending.hpp"

namespace hambridge::saamfram {
namespace {

// Without a D-STAR module letter, as in "N0CALL B".
std::string callsign_of(const station_settings& own) {
  return own.callsign.substr(0, own.callsign.find(' '));
}

station station_for(context& host) {
  const bool has_frames = host.link().kind() == link_kind::frames;
  const bool is_js8 = host.options().text_or("format", has_frames ? "js8" : "general") == "js8";
  const auto format = is_js8 ? wire_format::js8 : wire_format::general;
  auto groups = host.options().list("groups");
  std::ranges::transform(groups, groups.begin(), upper);
  return {.host = host,
          .link = host.link(),
          .rules = {.callsign = callsign_of(host.station()),
                    .group = groups.empty() ? "@NET" : groups.front(),
                    .format = format,
                    .capitals = is_js8 || has_frames},
          .groups = groups,
          .forms = form_library(host.store()),
          .loss = loss_estimate(format)};
}

class saamfram_protocol final : public plugin {
 public:
  explicit saamfram_protocol(context& host)
      : station_(station_for(host)),
        receiving_(station_, [this](const command& heard) { sending_.hear(heard); }),
        sending_(station_, [this] { return receiving_.is_channel_in_use(); }) {
    load_templates();
    station_.link.listen(
        {.on_data = [this](auto bytes, int channel) { receiving_.feed(bytes, channel); },
         .on_state = [this](bool up) { up ? void() : receiving_.end_all(); },
         .on_end = [this](int channel) { receiving_.end(channel); }});
    host.serve<send_form>([this](const auto& asked) { sending_.send(asked); },
                          [this](const send_form& asked) {
                            return failure_of(make_draft(asked, station_.forms, station_.rules));
                          });
    host.serve<abort_send>([this](const request<abort_send>& asked) {
      sending_.abort() ? asked.done() : asked.fail(invalid("no form is being sent"));
    });
    host.serve<announce>([this](const auto& asked) { say(asked, command_for(*asked)); },
                         [this](const announce& asked) { return failure_of(command_for(asked)); });
    host.serve<query>(
        [this](const auto& asked) { say(asked, command_to("SAAM?", asked->to)); },
        [this](const query& asked) { return failure_of(command_to("SAAM?", asked.to)); });
    host.serve<list_forms>([this](const auto& asked) { list(asked); });
  }

  // A message whose last fragment has come is still delivered.
  void stop(const task& stopped) override {
    receiving_.end_all();
    stopped();
  }

 private:
  void load_templates() {
    context& host = station_.host;
    const auto templates = read_template_files(host.options().list("templates"));
    if (!templates) {
      host.set_health(false, "the templates cannot be read: " + templates.error().message);
      return;
    }
    for (const auto& each : *templates) {
      if (!station_.forms.add(each)) {
        host.reject("template_ignored", "there is already another form called " + cite(each.name));
      }
    }
  }

  [[nodiscard]] result<command> command_to(const char* name,
                                           const std::optional<std::string>& to) const {
    const auto addressee = parse_addressee(to.value_or(station_.rules.group));
    if (!addressee) {
      return invalid("field 'to': " + addressee.error().message);
    }
    return command{.name = name, .from = station_.rules.callsign, .to = *addressee};
  }

  [[nodiscard]] result<command> command_for(const announce& asked) const {
    auto out = command_to("SAAM", asked.to);
    if (out && asked.designator) {
      out->arguments = {upper(*asked.designator)};
      if (out->arguments[0] != "CK-IN" && out->arguments[0] != "QRT") {
        return invalid("field 'designator' must be CK-IN or QRT, not " + cite(*asked.designator));
      }
    }
    return out;
  }

  template <class Request>
  void say(const request<Request>& asked, const result<command>& out) {
    if (!out) {
      asked.fail(out.error());
      return;
    }
    auto what = station_.to_transmit(encode_command(*out, station_.rules.format));
    what.cause = asked.number();
    station_.link.transmit(std::move(what), [asked](const std::optional<failure>& unsent) {
      unsent ? asked.fail(*unsent) : asked.done();
    });
  }

  void list(const request<list_forms>& asked) const {
    form_list found;
    const auto names = station_.forms.names();
    for (const auto& name : asked->form ? std::vector{asked->form.value_or("")} : names) {
      const auto layout = station_.forms.find(name);
      if (!layout) {
        asked.fail(
            invalid(fmt::format("there is no form {}; {}", cite(name), suggest(name, names))));
        return;
      }
      found.forms.push_back(asked->form ? describe_layout(*layout)
                                        : json{{"form", layout->name}, {"title", layout->title}});
    }
    asked.done(found);
  }

  station station_;
  receiving receiving_;
  sending sending_;
};

std::optional<std::string> check_fragment_size(std::string_view text) {
  const auto size = parse_unsigned(text).value_or(0);
  if (lower(text) == "auto" || (size >= smallest_fragment && size <= largest_fragment)) {
    return std::nullopt;
  }
  return "write auto, or a number from 10 to 200";
}

std::vector<option_problem> check(const options& given, const station_settings& own) {
  std::vector<option_problem> problems;
  if (own.transmit && !looks_like_callsign(callsign_of(own))) {
    problems.push_back({"type", "other stations would not take station.callsign " +
                                    cite(own.callsign) + " for a callsign"});
  }
  for (const auto& path : given.list("templates")) {
    if (const auto templates = read_template_files({path}); !templates) {
      problems.push_back({"templates", templates.error().message});
    }
  }
  return problems;
}

option_table option_rows() {
  return {
      {.name = "groups",
       .help = "Our groups, in quotes. Sessions are addressed to the first; to @NET if left out",
       .list = true,
       .check = problem_of<parse_group>},
      {.name = "format",
       .type = option_type::choice,
       .help = "js8 on a js8call link and general on any other, if left out",
       .choices = {"general", "js8"}},
      {.name = "fragment_size",
       .help = "10 to 200 characters, or auto to follow the loss seen lately",
       .default_value = "auto",
       .check = check_fragment_size},
      {.name = "repeat_fragments",
       .type = option_type::integer,
       .help = "How many of the first fragments come twice in a first send",
       .default_value = "0",
       .max = 3},
      {.name = "copies",
       .type = option_type::integer,
       .help = "Interlaced copies of the message in a first send",
       .default_value = "1",
       .min = 1,
       .max = 4},
      {.name = "id_scheme",
       .type = option_type::choice,
       .help = "Message ids as Saam-Mail (v1) or HRRM makes them; Saam-Mail drops HRRM's",
       .default_value = "v1",
       .choices = {"v1", "hrrm"}},
      {.name = "templates",
       .type = option_type::path,
       .help = "Saam-Mail .tpl files, or folders of them",
       .list = true},
      {.name = "answer_queries",
       .type = option_type::boolean,
       .help = "Answer SAAM? to us or our groups, at most once a minute",
       .default_value = "true"},
      {.name = "reply_wait",
       .type = option_type::duration,
       .help = "For a recipient's answer; follows the mode if left out",
       .min = 50,
       .max = 600'000},
      {.name = "tries",
       .type = option_type::integer,
       .help = "Resends, and missed answers, for each recipient; 10, or 5 on JS8Call, if left out",
       .min = 1,
       .max = 50},
      {.name = "characters_per_second",
       .type = option_type::integer,
       .help = "On tcp and serial: the rate on the air",
       .default_value = "120",
       .min = 1,
       .max = 1'000'000},
      {.name = "turnaround",
       .type = option_type::duration,
       .help = "On tcp and serial: the wait before answering",
       .default_value = "250ms",
       .max = 60'000}};
}

}  // namespace

descriptor describe() {
  return {.kind = plugin_kind::protocol,
          .summary = "SAAMFRAM: ICS forms to a group, with acknowledgement",
          .options = option_rows(),
          .events = {emits<form_heard>(), emits<notice>(), emits<progress>()},
          .requests = {serves<send_form>(), serves<abort_send>(), serves<announce>(),
                       serves<query>(), serves<list_forms>()},
          .uses = link_use{.accepts = {link_kind::stream, link_kind::modem, link_kind::frames}},
          .check = check,
          .create = construct<saamfram_protocol>};
}

}  // namespace hambridge::saamfram
