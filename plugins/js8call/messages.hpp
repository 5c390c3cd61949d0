#pragma once

#include "hambridge/message.hpp"

namespace hambridge::js8call {

struct tuning {
  std::string speed{};
  int offset_hz = 0;
};
BOOST_DESCRIBE_STRUCT(tuning, (), (speed, offset_hz))

struct set_tuning {
  static constexpr request_info info{.name = "set",
                                     .help = "Change the speed or the audio offset, and read both"};
  using result_type = tuning;

  std::optional<std::string> speed{};
  std::optional<int> offset_hz{};
};
BOOST_DESCRIBE_STRUCT(set_tuning, (), (speed, offset_hz))

}  // namespace hambridge::js8call
