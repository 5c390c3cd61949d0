#pragma once

#include "hambridge/message.hpp"

namespace hambridge::fldigi {

struct tuning {
  std::string mode{};
  int carrier_hz = 0;
};
BOOST_DESCRIBE_STRUCT(tuning, (), (mode, carrier_hz))

struct set_tuning {
  static constexpr request_info info{
      .name = "set", .help = "Change the mode or the audio frequency, and read both"};
  using result_type = tuning;

  std::optional<std::string> mode{};
  std::optional<int> carrier_hz{};
};
BOOST_DESCRIBE_STRUCT(set_tuning, (), (mode, carrier_hz))

}  // namespace hambridge::fldigi
