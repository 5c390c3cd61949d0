#pragma once

#include "users.hpp"

namespace hambridge::simulation {

/// One seed's life of a station: busy hours in which everything goes wrong, and quiet days between.
/// After each such hour all is mended, and the promises are checked.
class episode {
 public:
  episode(world& around, const std::filesystem::path& folder);

  /// It ends early if a rule is broken.
  void run(duration length);

 private:
  struct happening {
    int weight;
    task happen;
  };

  std::vector<happening> traffic();
  std::vector<happening> faults();
  void storm();
  void mend();
  void pass(duration time);
  void watch_rigs();

  void start();
  void end_process(const task& then);
  void cut_power(duration off);
  void reload(bool transmit);
  void fill_disk(bool is_full);
  void remove_data_dir();

  world& world_;
  station site_;
  users users_;
  bool transmit_ = true;
  bool is_between_processes_ = false;
  time_point full_since_ = time_point::max();  // Until a moment after it has been mended.
  time_point disk_mended_;
  time_point links_slow_until_;
};

}  // namespace hambridge::simulation
