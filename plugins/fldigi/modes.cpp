#include "modes.hpp"

#include <array>

#include "hambridge/text.hpp"

namespace hambridge::fldigi {
namespace {

using namespace std::chrono_literals;

struct mode_timing {
  std::string_view name;
  double characters_per_second;
  duration overhead;
};

constexpr std::array<mode_timing, 9> timings{{{"BPSK500", 52, 2200ms},
                                              {"QPSK500", 52, 2200ms},
                                              {"PSK250R", 15, 4500ms},
                                              {"PSK500R", 30, 4300ms},
                                              {"8PSK250F", 42, 2500ms},
                                              {"8PSK500F", 125, 2000ms},
                                              {"8PSK1000F", 250, 1800ms},
                                              {"DOMX22", 10, 1500ms},
                                              {"DOMX88", 42, 1000ms}}};

}  // namespace

std::vector<std::string> supported_modes() {
  return names_of(timings);
}

std::optional<link_traits> traits_of_mode(std::string_view name) {
  const auto* timing = find_named(timings, name);
  if (timing == nullptr) {
    return std::nullopt;
  }
  return link_traits{.mode = std::string(name),
                     .characters_per_second = timing->characters_per_second,
                     .overhead = timing->overhead};
}

}  // namespace hambridge::fldigi
