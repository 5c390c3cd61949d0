#include "setup.hpp"

#include "hambridge/checkup.hpp"
#include "hambridge/starter.hpp"
#include "hambridge/text.hpp"

namespace hambridge::bot {

void add_to_starter(const descriptor& /*self*/, starter& file) {
  const auto applies = has_fact("dv_link");
  file.ask_yes_or_no(50, "bot", "Answer PING and keep a mailbox", false).applies = applies;
  file.instances.push_back(
      {.place = 40,
       .name = "bot",
       .options = [](const starter_answers&) { return "{type: bot, listen: dv}"; },
       .is_wanted = answer_is("bot", "true"),
       .applies = applies,
       .comment = "A chatbot. It transmits by itself, which is subject to your local rules."});
}

void examine(checkup& it) {
  if (!it.station.transmit) {
    it.caution("it cannot answer, as transmitting is off", "Set 'transmit: true' under 'station'.");
  }
  it.note(
      fmt::format("a text to CQCQCQ is a command only if it starts with the prefix, as in {}PING",
                  it.options.text("prefix")));
  if (const auto ignored = it.counted("rate_limited"); ignored > 0) {
    it.caution(
        fmt::format("it has ignored texts from stations that asked too often, {} so far", ignored),
        "Wait for 'rate_pause' to pass, or raise 'rate_limit'.");
  }
  for (const auto& [name, own] : it.options.tables("commands")) {
    const auto program = own.list("program");
    if (!program.empty() && it.is_hidden_from_service(program.front())) {
      it.fault(fmt::format("the service cannot see {}, the program of {}", program.front(), name),
               "Move it to /usr/local/bin.");
    }
  }
}

}  // namespace hambridge::bot
