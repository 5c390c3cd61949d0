#include "settings.hpp"

#include <algorithm>
#include <set>

#include "hambridge/text.hpp"
#include "program.hpp"

namespace hambridge::bot {
namespace {

// Either a field of the text, or INSTANCE.STATE.FIELD.
std::optional<failure> check_placeholder(const std::string& path,
                                         const std::vector<instance_info>& all) {
  const auto steps = split(path, '.');
  if (steps.size() < 3) {
    const auto found = find_field(field_of<asking>().members, path);
    return found ? std::nullopt
                 : std::optional(invalid(found.error().message +
                                         " (a state is written like {rig.state.frequency_hz})"));
  }
  const auto state = find_event(all, steps[0], steps[1]);
  if (!state) {
    return state.error();
  }
  if ((*state)->kind != event_kind::state) {
    return invalid(fmt::format("{}/{} is not a state, so it has no value", steps[0], steps[1]));
  }
  return failure_of(
      find_field((*state)->fields, path.substr(steps[0].size() + steps[1].size() + 2)));
}

option_table command_rows() {
  return {{.name = "reply",
           .help = "The answer, as a template",
           .check = problem_of<text_template::parse>},
          {.name = "program",
           .type = option_type::command,
           .help = "Or a program that prints the answer",
           .list = true},
          {.name = "help", .help = "What HELP NAME answers"},
          {.name = "timeout",
           .type = option_type::duration,
           .help = "The program is killed after this long",
           .default_value = "20s",
           .min = 10,
           .max = 120'000},
          {.name = "max_output",
           .type = option_type::integer,
           .help = "A program that prints more bytes is killed, and none of them is sent",
           .default_value = "512",
           .min = 1,
           .max = 65'536}};
}

}  // namespace

std::vector<custom_command> custom_commands(const options& given) {
  std::vector<custom_command> all;
  for (const auto& [name, own] : given.tables("commands")) {
    all.push_back({.name = upper(name),
                   .help = own.text_or("help", ""),
                   .reply = own.has("reply")
                                ? std::optional(*text_template::parse(own.text("reply")))
                                : std::nullopt,
                   .program = own.list("program"),
                   .timeout = own.time("timeout"),
                   .max_output = static_cast<std::size_t>(own.integer("max_output"))});
  }
  return all;
}

option_table option_rows() {
  return {{.name = "listen", .help = "The instance whose texts it answers", .required = true},
          {.name = "callsign",
           .type = option_type::callsign,
           .help = "What it answers to, and sends as; that instance's callsign if left out"},
          {.name = "prefix", .help = "Marks a command in a text to CQCQCQ", .default_value = "!"},
          {.name = "commands",
           .type = option_type::tables,
           .help = "Your own commands",
           .members = command_rows()},
          {.name = "builtins",
           .type = option_type::choice,
           .help = "The built-in commands that are on",
           .default_value = "PING,HELP,TIME,HEARD,WHERE,MSG",
           .list = true,
           .choices = {"PING", "HELP", "TIME", "HEARD", "WHERE", "MSG"}},
          {.name = "rate_limit",
           .type = option_type::integer,
           .help = "Most answers to one sender without a pause",
           .default_value = "6",
           .min = 1,
           .max = 1000},
          {.name = "rate_pause",
           .type = option_type::duration,
           .help = "That pause, from the last answer",
           .default_value = "3m",
           .min = 1000},
          {.name = "max_programs",
           .type = option_type::integer,
           .help = "Most programs running at once",
           .default_value = "2",
           .min = 1,
           .max = 16},
          {.name = "keep_mail",
           .type = option_type::duration,
           .help = "A message that could not be handed over is removed after this long",
           .default_value = "30d",
           .min = 1000}};
}

std::vector<option_problem> check_options(const options& given,
                                          const station_settings& /*station*/) {
  std::vector<option_problem> problems;
  std::set<std::string> names;
  for (const auto& [name, own] : given.tables("commands")) {
    const auto where = "commands." + name;
    const auto program = own.list("program");
    if (name.empty() || name.find_first_of(" \t") != std::string::npos) {
      problems.push_back({where, "a command is one word"});
    } else if (!names.insert(upper(name)).second) {
      problems.push_back({where, "it is there twice, as letter case does not count"});
    } else if (own.has("reply") == !program.empty()) {
      problems.push_back({where, "it needs either 'reply' or 'program'"});
    } else if (const auto why = program.empty() ? std::nullopt : check_program(program.front())) {
      problems.push_back({where + ".program", why->message});
    }
  }
  return problems;
}

std::vector<option_problem> check_instances(const options& given,
                                            const std::vector<instance_info>& all) {
  std::vector<option_problem> problems;
  if (const auto why = check_text_instance(all, given.text("listen"))) {
    problems.push_back({"listen", why->message});
  }
  for (const auto& [name, own] : given.tables("commands")) {
    const auto reply = text_template::parse(own.text_or("reply", ""));
    for (const auto& gap : reply->placeholders()) {
      if (const auto why = check_placeholder(gap.path, all)) {
        problems.push_back({"commands." + name + ".reply", why->message});
      }
    }
  }
  return problems;
}

}  // namespace hambridge::bot
