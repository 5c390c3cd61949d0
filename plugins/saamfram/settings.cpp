#include "settings.hpp"

#include <algorithm>

#include "codec/command.hpp"
#include "forms/template_file.hpp"
#include "hambridge/text.hpp"
#include "session/draft.hpp"

namespace hambridge::saamfram {
namespace {

std::optional<std::string> check_fragment_size(std::string_view text) {
  const auto size = parse_unsigned(text).value_or(0);
  if (lower(text) == "auto" || (size >= smallest_fragment && size <= largest_fragment)) {
    return std::nullopt;
  }
  return "write auto, or a number from 10 to 200";
}

std::optional<std::string> check_info(std::string_view text) {
  if (text.size() <= 80 && std::ranges::all_of(text, is_printable_ascii) &&
      text.find_first_of("()[]{}<>~") == std::string_view::npos) {
    return std::nullopt;
  }
  return "write up to 80 ASCII characters, without brackets";
}

option_table relay_rows() {
  const auto flag = [](const char* name, const char* usual, const char* help) {
    return option{.name = name, .type = option_type::boolean, .help = help, .default_value = usual};
  };
  const auto wait = [](const char* name, const char* usual, const char* help) {
    return option{.name = name,
                  .type = option_type::duration,
                  .help = help,
                  .default_value = usual,
                  .min = 100,
                  .max = std::int64_t{3650} * 86'400'000};
  };
  const auto info = [](const char* name, const char* help) {
    return option{.name = name, .help = help, .check = check_info};
  };
  return {flag("relay", "false", "Keep and forward other stations' messages"),
          flag("push", "true",
               "A relay sends a message when its recipient is heard; if false, it announces it"),
          {.name = "heard_on",
           .help = "Other instances on which a recipient counts as heard here",
           .list = true},
          {.name = "announcements",
           .type = option_type::integer,
           .help = "PENDs for each waiting message; 6 on a relay and otherwise 0, if left out",
           .max = 100},
          wait("announce_wait", "15m", "Between the first two of them; it then doubles"),
          {.name = "pull_tries",
           .type = option_type::integer,
           .help = "How often a stub or partial message is asked for",
           .default_value = "5",
           .max = 20},
          wait("retry_wait", "2m", "Before a push or a pull is tried again; it then doubles"),
          wait("relay_age", "3d", "A message is forwarded, and kept in the relay box, this long"),
          wait("mailbox_age", "30d", "And kept in the inbox or outbox this long"),
          {.name = "mailbox_messages",
           .type = option_type::integer,
           .help = "Most messages in all three boxes",
           .default_value = "500",
           .min = 1,
           .max = 2000},
          {.name = "mailbox_size",
           .type = option_type::size,
           .help = "Their greatest size",
           .default_value = "8MiB",
           .min = 64 << 10,
           .max = 12 << 20},
          flag("pool", "false", "Share fragments with the bridge's peers, and use theirs"),
          info("info_grid", "The answer to QINFO(GRID)"),
          info("info_gps", "The answer to QINFO(GPS)"),
          info("info_email", "The answer to QINFO(EMAIL)"),
          info("info_phone", "The answer to QINFO(PHONE)"),
          info("info_sms", "The answer to QINFO(SMS): how to reach this station by SMS")};
}

}  // namespace

std::string callsign_of(const station_settings& own) {
  return own.callsign.substr(0, own.callsign.find(' '));
}

std::vector<option_problem> check_options(const options& given, const station_settings& own) {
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
  option_table rows{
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
       .help =
           "Message ids as Saam-Mail (v1) or HRRM makes them; to suit the recipients if left out",
       .choices = {"v1", "hrrm"}},
      {.name = "templates",
       .type = option_type::path,
       .help = "Saam-Mail .tpl files, or folders of them",
       .list = true},
      {.name = "operator_name", .help = "Offered in forms that ask for it"},
      {.name = "operator_title", .help = "Likewise"},
      {.name = "incident_name", .help = "Likewise"},
      {.name = "location", .help = "Likewise"},
      {.name = "answer_queries",
       .type = option_type::boolean,
       .help = "Answer SAAM?, at most once a minute, and requests for our own messages",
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
  std::ranges::move(relay_rows(), std::back_inserter(rows));
  return rows;
}

std::vector<option_problem> check_instances(const options& given,
                                            const std::vector<instance_info>& all) {
  std::vector<option_problem> problems;
  for (const auto& name : given.list("heard_on")) {
    if (!given.flag("relay")) {
      problems.push_back({"heard_on", "it needs 'relay: true'"});
    } else if (const auto why = failure_of(find_event(all, name, health::info.name))) {
      problems.push_back({"heard_on", why->message});
    }
  }
  return problems;
}

}  // namespace hambridge::saamfram
