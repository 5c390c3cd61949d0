#pragma once

#include <map>
#include <string>
#include <vector>

#include "hambridge/time.hpp"

namespace hambridge::bot {

/// Limits the answers to each sender. The count starts again only after a pause: a sliding window
/// would let two slow bots talk for ever.
class turn_limit {
 public:
  static constexpr std::size_t max_senders = 1000;
  /// Of answers to the same words, which is how a loop between two bots mostly looks.
  static constexpr int max_alike = 3;

  turn_limit(std::size_t most, duration pause) : most_(most), pause_(pause) {}

  /// Counts an answer to `words`, unless the sender has had its share, or `most_alike` to these.
  bool take(const std::string& sender, const std::string& words, time_point now,
            int most_alike = max_alike);
  /// An answer is only now on its way.
  void touch(const std::string& sender, time_point now);

 private:
  struct run {
    std::vector<std::size_t> answered;
    time_point last;
  };

  std::size_t most_;
  duration pause_;
  std::map<std::string, run> runs_;
};

}  // namespace hambridge::bot
