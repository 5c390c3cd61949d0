#include "commands/commands.hpp"
#include "hambridge/text.hpp"
#include "hambridge/typed_values.hpp"
#include "journal/journal_disk.hpp"

namespace hambridge::host {

int history_command(const std::string& config_file, const history_arguments& given) {
  history_query query = given.query;
  for (const auto& [text, bound] :
       {std::pair{&given.since, &query.since}, {&given.until, &query.until}}) {
    if (text->empty()) {
      continue;
    }
    const auto ago = parse_duration(*text);
    const auto time = ago                     ? result<wall_time>(wall_clock_now() - *ago)
                      : bound == &query.until ? parse_end_time(*text)
                                              : parse_time(*text);
    if (!time) {
      return complain(exit_usage, fmt::format("{} is not a time: {}, or an age such as 2h",
                                              cite(*text), time.error().message));
    }
    *bound = *time;
  }
  const auto data_dir = data_dir_or_explain(config_file);
  if (!data_dir) {
    return exit_usage;
  }
  const auto file = *data_dir / journal_file_name;
  try {
    database db(file, database::access::read);
    for (auto page = db.history(query); !page.empty(); page = db.history(query)) {
      for (const auto& event : page) {
        fmt::print("{}\n", to_text(*event));
      }
      query.before = page.back()->sequence;
      query.limit -= static_cast<int>(page.size());
      if (query.limit <= 0) {
        break;
      }
    }
  } catch (const std::runtime_error& error) {
    return complain(exit_failure, fmt::format("cannot read {}: {}", file.string(), error.what()));
  }
  return exit_success;
}

}  // namespace hambridge::host
