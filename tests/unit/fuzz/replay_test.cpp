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

}  // namespace
}  // namespace hambridge::test
