#pragma once

#include <fmt/format.h>

#include <list>
#include <random>

#include "hambridge/testing/manual_scheduler.hpp"

namespace hambridge::simulation {

using namespace std::chrono_literals;

/// True time, chance, and the verdict. All that happens follows from the seed.
class world {
 public:
  world(unsigned seed, bool is_traced) : is_traced_(is_traced), random_(seed) {
    clock->set_wall_clock(wall_time(1'800'000'000s));
  }

  [[nodiscard]] time_point now() const { return clock->now(); }
  [[nodiscard]] duration since(time_point then) const { return elapsed(then, now()); }

  // The standard distributions differ between libraries, and a seed must mean the same everywhere.
  std::int64_t below(std::int64_t bound) {
    return static_cast<std::int64_t>(random_() % static_cast<std::uint64_t>(bound));
  }
  bool one_in(std::int64_t many) { return below(many) == 0; }
  duration between(duration least, duration most) {
    return least + duration(below((most - least).count() + 1));
  }
  template <class Range>
  const auto& one_of(const Range& choices) {
    return *std::next(std::begin(choices), below(std::ssize(choices)));
  }

  void after(duration delay, task work) {
    const auto place = timers_.emplace(timers_.end(), *clock);
    place->after(delay, [this, place, work = std::move(work)] {
      work();
      timers_.erase(place);
    });
  }

  void note(std::string_view what) {
    digest = digest * 31 + std::hash<std::string_view>()(what) +
             static_cast<std::size_t>(now().time_since_epoch().count());
    if (is_traced_) {
      fmt::print("{} {}\n", format_time(clock->wall_now()), what);
    }
  }

  /// Counts a check by its rule, so that a run shows what it has put to the test.
  void check(bool holds, const std::string& rule, std::string_view detail) {
    ++checks[rule];
    if (!holds && broken.empty()) {
      broken =
          fmt::format("'{}' is broken at {}: {}", rule, format_time(clock->wall_now()), detail);
      note(broken);
    }
  }

  std::shared_ptr<testing::manual_scheduler> clock = std::make_shared<testing::manual_scheduler>();
  std::map<std::string, std::int64_t> checks;
  std::string broken;
  std::size_t digest = 0;  ///< Of all notes: equal in two runs of one seed.

 private:
  bool is_traced_;
  std::mt19937_64 random_;
  std::list<timer> timers_;
};

}  // namespace hambridge::simulation
