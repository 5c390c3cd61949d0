// Runs the real gateway in virtual time, one seed after another, until a rule is broken.

#include <spdlog/sinks/null_sink.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "episode.hpp"

namespace hambridge::simulation {
namespace {

constexpr duration episode_length = std::chrono::days(30);

struct outcome {
  duration simulated{};
  std::map<std::string, std::int64_t> checks{};
  std::size_t digest = 0;
};

// In memory if there is such a place, as every commit waits for the disk.
std::filesystem::path scratch_folder() {
  const std::filesystem::path memory = "/dev/shm";
  return (::access(memory.c_str(), W_OK) == 0 ? memory : std::filesystem::temp_directory_path()) /
         fmt::format("hambridge-simulation-{}", ::getpid());
}

bool run_seed(unsigned seed, bool is_traced, outcome& total) {
  world around(seed, is_traced);
  const auto began = around.now();
  const auto folder = scratch_folder();
  remove_all(folder);
  try {
    episode(around, folder).run(episode_length);
  } catch (const std::exception& error) {
    around.check(false, "nothing throws", error.what());
  }
  remove_all(folder);
  total.simulated += around.since(began);
  total.digest = around.digest;
  for (const auto& [rule, count] : around.checks) {
    total.checks[rule] += count;
  }
  if (!around.broken.empty()) {
    fmt::print("Seed {0} fails: {1}\nTo watch it: build/bin/simulation --seed {0} --trace\n", seed,
               around.broken);
  }
  return around.broken.empty();
}

bool repeats_itself(unsigned seed) {
  outcome first;
  outcome second;
  if (!run_seed(seed, false, first) || !run_seed(seed, false, second)) {
    return false;
  }
  if (first.digest != second.digest) {
    fmt::print("Seed {} fails: two runs of it differ\n", seed);
  }
  return first.digest == second.digest;
}

int run(int argc, char** argv) {
  unsigned seed = 1;
  double years = 0;
  int seconds = 0;
  bool is_traced = false;
  CLI::App app("The gateway in virtual time, with faults. Each seed is 30 days of one station");
  app.add_option("--seed", seed, "The first seed");
  app.add_option("--years", years, "Go on until this much time has been simulated");
  app.add_option("--seconds", seconds, "Go on for this much real time");
  app.add_flag("--trace", is_traced, "Print all that happens, and the gateway's log");
  CLI11_PARSE(app, argc, argv);

  std::ignore = std::signal(SIGXFSZ, SIG_IGN);
  spdlog::set_pattern("    %l %v");
  if (!is_traced) {
    spdlog::set_default_logger(spdlog::null_logger_st("silent"));
  }
  const auto until = std::chrono::steady_clock::now() + std::chrono::seconds(seconds);
  if (seconds > 0 && !repeats_itself(seed)) {
    return 1;
  }
  const auto first_seed = seed;
  outcome total;
  do {
    if (!run_seed(seed++, is_traced, total)) {
      return 1;
    }
  } while (total.simulated < years * std::chrono::years(1) ||
           std::chrono::steady_clock::now() < until);

  fmt::print("Seeds {} to {} are clean: {} simulated days\n", first_seed, seed - 1,
             total.simulated / std::chrono::days(1));
  for (const auto& [rule, count] : total.checks) {
    fmt::print("{:>10}  {}\n", count, rule);
  }
  return 0;
}

}  // namespace
}  // namespace hambridge::simulation

int main(int argc, char** argv) {
  try {
    return hambridge::simulation::run(argc, argv);
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
