#include "support.hpp"
#include "targets.hpp"

namespace hambridge::test {
namespace {

TEST(fuzz_targets, hold_for_their_seeds_and_for_every_start_of_one) {
  for (const auto& [name, target] : fuzz::all_targets()) {
    for (const auto& seed : target.seeds) {
      for (std::size_t length = 0; length <= seed.size(); ++length) {
        EXPECT_NO_THROW(target.run(seed.substr(0, length)))
            << name << ": " << seed.substr(0, length);
      }
    }
  }
}

// A reader that looks at both ends of its input may find that they overlap.
TEST(fuzz_targets, hold_for_their_seeds_with_the_middle_missing) {
  constexpr std::size_t longest_end = 12;
  for (const auto& [name, target] : fuzz::all_targets()) {
    for (const auto& seed : target.seeds) {
      const auto most = std::min(longest_end, seed.size());
      for (std::size_t head = 0; head <= most; ++head) {
        for (std::size_t tail = 1; tail <= most; ++tail) {
          const auto ends = seed.substr(0, head) + seed.substr(seed.size() - tail);
          EXPECT_NO_THROW(target.run(ends)) << name << ": " << ends;
        }
      }
    }
  }
}

}  // namespace
}  // namespace hambridge::test
