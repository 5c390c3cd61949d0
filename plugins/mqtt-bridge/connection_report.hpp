#pragma once

// What health says of a connection.

#include "broker_news.hpp"
#include "hang_up_finder.hpp"
#include "settings.hpp"

namespace hambridge::mqtt_bridge {

/// The broker, and all that it makes us give up.
std::string describe_connection(const settings& configured, const terms& agreed);

/// A broker hangs up on a client when another comes with its id, and few say why.
class rival_detector {
 public:
  void note_loss(news::disconnected::cause why, hang_up_finder::finding found);
  /// A connection has lasted.
  void reset() { hang_ups_ = 0; }
  /// To be appended to a reason. Empty unless a rival is likely.
  [[nodiscard]] std::string warning(const std::string& client_id) const;
  /// Whether a reason ends in that warning.
  static bool is_warned_of(std::string_view reason);

 private:
  static constexpr int hang_ups_of_a_rival = 3;

  int hang_ups_ = 0;  // In a row, each soon after connecting.
};

}  // namespace hambridge::mqtt_bridge
