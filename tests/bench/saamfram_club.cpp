// Pooled reception beside its arithmetic bound, and relay networks from many seeds.
// usage: saamfram_club [NETS], for each error rate; the default is 20.

#include <cmath>

#include "hambridge/text.hpp"
#include "plugins/saamfram/club.hpp"

int main(int argc, char** argv) {
  using namespace hambridge;
  constexpr int messages = 5000;
  const unsigned nets = argc > 1 ? parse_unsigned(argv[1]).value_or(1) : 20;
  int faults = 0;
  fmt::print("| Sites | Delivered | Bound | Within 3 points |\n|---:|---:|---:|---|\n");
  for (const std::size_t sites : {1U, 2U, 3U, 5U}) {
    const auto totals = test::run_pool(sites, messages, 73);
    const double share = 100.0 * totals.delivered / messages;
    const double bound = 100 * std::pow(1 - std::pow(0.2, sites), 12);
    fmt::print("| {} | {:.1f} % | {:.1f} % | {} |\n", sites, share, bound,
               std::abs(share - bound) <= 3 ? "met" : "missed");
    faults += totals.wrong;
  }
  fmt::print(
      "\n| Errors | With a path | Delivered | Nets that fell silent | The last, after "
      "|\n|---|---:|---:|---:|---:|\n");
  for (const double rate : {0.0, 0.002, 0.01}) {
    test::relay_totals sum;
    unsigned silent = 0;
    for (unsigned seed = 1; seed <= nets; ++seed) {
      const auto totals = test::run_relay_net(seed, rate, 20);
      sum.with_path += totals.with_path;
      sum.delivered += totals.delivered;
      sum.silent_after = std::max(sum.silent_after, totals.silent_after);
      silent += totals.fell_silent ? 1 : 0;
      faults += totals.wrong + totals.false_marks;
    }
    fmt::print("| {} % | {} | {} | {} of {} | {:.1f} h |\n", rate * 100, sum.with_path,
               sum.delivered, silent, nets, static_cast<double>(sum.silent_after.count()) / 3.6e6);
  }
  fmt::print("\nWrong deliveries, and recipients wrongly marked as having a message: {}\n", faults);
  return faults == 0 ? 0 : 1;
}
