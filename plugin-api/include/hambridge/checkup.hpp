#pragma once

#include <map>

#include "hambridge/plugin.hpp"

namespace hambridge {

enum class verdict : std::uint8_t { fine, caution, fault };

struct finding {
  verdict level = verdict::fine;
  std::string found{};
  std::string advice{};  ///< What to change.
};

/// What `hambridge doctor` knows of one instance. For `descriptor::examine`, which opens no device.
struct checkup {
  hambridge::options options{};
  station_settings station{};
  bool is_trial = false;  ///< Otherwise the gateway is running, and has counted since its start.
  bool is_for_service = false;  ///< It will run as the user hambridge.
  health status{};
  std::map<std::string, json> states{};  ///< Its own, by the event's name.
  /// The first bytes that came since its link was last up.
  std::string arrived{};
  bool is_channel_busy = false;
  /// The first is what its health says.
  std::vector<finding> findings{};

  [[nodiscard]] std::int64_t counted(const std::string& counter) const;
  /// The service sees no home folders, and has a /tmp of its own.
  [[nodiscard]] bool is_hidden_from_service(std::string_view path) const;
  void note(std::string found);
  void caution(std::string found, std::string advice);
  void fault(std::string found, std::string advice);
  /// The fault that `arrived` looks like a wrong speed.
  void garbled(std::string advice);
};

/// What a few bytes from a radio look like.
enum class byte_kind : std::uint8_t { none, civ, dv_data, text, garbled };

byte_kind kind_of_bytes(std::string_view bytes);

}  // namespace hambridge
