// The libFuzzer program. FUZZ_TARGET names the target, and FUZZ_SEEDS a folder for its seeds.

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>

#include "targets.hpp"

namespace {

// NOLINTBEGIN(concurrency-mt-unsafe): there is one thread.
hambridge::fuzz::target chosen_target() {
  const auto all = hambridge::fuzz::all_targets();
  const char* name = std::getenv("FUZZ_TARGET");
  if (name == nullptr || !all.contains(name)) {
    for (const auto& [each, target] : all) {
      std::cout << each << std::endl;  // NOLINT(performance-avoid-endl): _Exit flushes nothing.
    }
    std::_Exit(name == nullptr ? 0 : 2);
  }
  const char* folder = std::getenv("FUZZ_SEEDS");
  int number = 0;
  for (const auto& seed : folder != nullptr ? all.at(name).seeds : std::vector<std::string>()) {
    std::ofstream(std::string(folder) + "/seed-" + std::to_string(++number)) << seed;
  }
  return all.at(name);
}
// NOLINTEND(concurrency-mt-unsafe)

void (*run)(std::string_view) = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  run = chosen_target().run;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  run({data, size});
  return 0;
}
