// Characters on the air for each delivery, by fragment size and character error rate.
// usage: saamfram_sessions [SESSIONS], for each cell of the table; the default is 2000.

#include <future>

#include "hambridge/text.hpp"
#include "plugins/saamfram/net.hpp"

int main(int argc, char** argv) {
  using namespace hambridge;
  const int sessions = argc > 1 ? static_cast<int>(parse_unsigned(argv[1]).value_or(1)) : 2000;
  const std::vector<std::string> sizes{"15", "20", "25",  "30",  "40",
                                       "60", "90", "140", "200", "auto"};
  fmt::print("| Errors | {} | Its mean size | Against the best | Against 30 | Acked |\n",
             join(sizes, " | "));
  fmt::print("|{}\n", join(std::vector<std::string>(sizes.size() + 5, "---:|"), ""));
  std::size_t faults = 0;
  std::size_t total = 0;
  bool is_on_target = true;
  for (const double rate : {0.0, 0.002, 0.005, 0.01, 0.02}) {
    std::map<std::string, std::future<test::session_totals>> runs;
    for (const auto& size : sizes) {
      runs[size] = std::async([=] {
        return test::run_sessions(sessions, {.characters_per_second = 50, .error_rate = rate},
                                  {{"fragment_size", size}});
      });
    }
    fmt::print("| {} % |", rate * 100);
    std::map<std::string, double> cost;
    test::session_totals last;
    double best = std::numeric_limits<double>::infinity();
    for (const auto& size : sizes) {
      last = runs[size].get();
      faults += last.wrong + last.false_acks + last.unfinished;
      total += static_cast<std::size_t>(sessions);
      cost[size] = last.characters_per_delivery();
      best = size == "auto" ? best : std::min(best, cost[size]);
      fmt::print(" {:.0f} |", cost[size]);
    }
    is_on_target = is_on_target && cost["auto"] <= std::min(best * 1.1, cost["30"]);
    fmt::print(" {:.0f} | {:+.1f} % | {:+.1f} % | {:.1f} % |\n", last.mean_size,
               100 * (cost["auto"] / best - 1), 100 * (cost["auto"] / cost["30"] - 1),
               20 * static_cast<double>(last.acked) / sessions);
  }
  fmt::print("\n{} sessions; wrong deliveries, false acks and unfinished sessions: {}\n", total,
             faults);
  fmt::print("auto is within 10 % of the best fixed size and no worse than 30: {}\n",
             is_on_target ? "met" : "missed");
  return faults == 0 ? 0 : 1;
}
