// Characters on the air for each delivery, by fragment size and character error rate; and whether
// an acknowledgement is ever false, with delay and fades.
// usage: saamfram_sessions [SESSIONS], for each cell of the tables; the default is 2000.
// The sessions with delay are slow to simulate, and get a tenth of that.

#include <future>

#include "hambridge/text.hpp"
#include "plugins/saamfram/net.hpp"

namespace hambridge::test {
namespace {

using namespace std::chrono_literals;

const char* verdict(bool is_met) {
  return is_met ? "met" : "missed";
}

double acked_percent(const session_totals& totals) {
  return 100 * static_cast<double>(totals.acked) /
         static_cast<double>(totals.acked + totals.unacked);
}

std::size_t compare_sizes(int sessions) {
  const std::vector<std::string> sizes{"20", "30", "40", "60", "90", "140", "200", "auto"};
  fmt::print("| Errors | {} | Its mean size | Against the best | Against 30 | Acked |\n",
             join(sizes, " | "));
  fmt::print("|{}\n", join(std::vector<std::string>(sizes.size() + 5, "---:|"), ""));
  std::size_t faults = 0;
  bool is_on_target = true;
  for (const double rate : {0.0, 0.002, 0.005, 0.01, 0.02}) {
    std::map<std::string, std::future<session_totals>> runs;
    for (const auto& size : sizes) {
      runs[size] = std::async([=] {
        return run_sessions(sessions, {.characters_per_second = 50, .error_rate = rate},
                            {{"fragment_size", size}});
      });
    }
    fmt::print("| {} % |", rate * 100);
    std::map<std::string, double> cost;
    session_totals last;
    double best = std::numeric_limits<double>::infinity();
    for (const auto& size : sizes) {
      last = runs[size].get();
      faults += last.faults();
      cost[size] = last.characters_per_delivery();
      best = size == "auto" ? best : std::min(best, cost[size]);
      fmt::print(" {:.0f} |", cost[size]);
    }
    is_on_target = is_on_target && cost["auto"] <= std::min(best * 1.1, cost["30"]);
    fmt::print(" {:.0f} | {:+.1f} % | {:+.1f} % | {:.1f} % |\n", last.mean_size,
               100 * (cost["auto"] / best - 1), 100 * (cost["auto"] / cost["30"] - 1),
               acked_percent(last));
  }
  fmt::print("\nauto is within 10 % of the best fixed size and no worse than 30: {}\n\n",
             verdict(is_on_target));
  return faults;
}

std::size_t measure_mending(int sessions) {
  struct target {
    double rate;
    double slip_share;
    double before;  // With damaged fragments thrown away and 20 % slips; 70 % cost no less.
    double saving;
  };
  constexpr std::array<target, 4> targets{
      {{0.01, 0.2, 440, 10}, {0.02, 0.2, 808, 25}, {0.01, 0.7, 440, 10}, {0.02, 0.7, 808, 25}}};
  fmt::print("| Errors | Of them slips | Without mending | With | Saved | Target | Acked | |\n");
  fmt::print("|---:|---:|---:|---:|---:|---:|---:|---|\n");
  std::size_t faults = 0;
  for (const auto& each : targets) {
    const auto totals = run_sessions(
        sessions,
        {.characters_per_second = 50, .error_rate = each.rate, .slip_share = each.slip_share}, {});
    const double saved = 100 * (1 - totals.characters_per_delivery() / each.before);
    fmt::print("| {:.0f} % | {:.0f} % | {} | {:.0f} | {:.0f} % | {} % | {:.1f} % | {} |\n",
               each.rate * 100, each.slip_share * 100, each.before,
               totals.characters_per_delivery(), saved, each.saving, acked_percent(totals),
               verdict(saved >= each.saving && acked_percent(totals) >= 99));
    faults += totals.faults();
  }
  return faults;
}

std::size_t try_delays(int sessions) {
  fmt::print("\n| Delay each way | Recipients | Acked | False `acked` | False `delivered` |\n");
  fmt::print("|---:|---:|---:|---:|---:|\n");
  std::size_t faults = 0;
  for (const duration delay : {0s, 2s, 4s}) {
    for (const std::size_t recipients : {1U, 3U}) {
      const auto totals = run_sessions(
          sessions,
          {.characters_per_second = 400, .error_rate = 0.002, .fade_every = 15s, .fade_length = 5s},
          {}, {.delay = delay, .recipients = recipients, .has_relay = true});
      fmt::print("| {:.0f} s | {} | {:.1f} % | {} | {} |\n", in_seconds(delay), recipients,
                 acked_percent(totals), totals.false_acks, totals.false_marks);
      faults += totals.faults();
    }
  }
  return faults;
}

}  // namespace
}  // namespace hambridge::test

int main(int argc, char** argv) {
  using namespace hambridge::test;
  const int sessions =
      argc > 1 ? static_cast<int>(hambridge::parse_unsigned(argv[1]).value_or(1)) : 2000;
  std::size_t faults = compare_sizes(sessions);
  faults += measure_mending(sessions);
  faults += try_delays(std::max(1, sessions / 10));
  fmt::print("\nWrong deliveries, false acknowledgements and unfinished sessions: {}\n", faults);
  return faults == 0 ? 0 : 1;
}
