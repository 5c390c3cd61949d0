#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

namespace hambridge::mqtt_bridge {

/// TCP_NODELAY on this process's connections to the broker's port. Paho neither sets it nor shows
/// its socket. Without it a request and its response take some 80 ms; but with it, each message of
/// a backlog is a packet of its own. Any thread may call.
class no_delay_switch {
 public:
  /// Finds the sockets, and switches it on.
  void connected(std::uint16_t port);
  void set(bool on);

 private:
  void apply() const;

  std::mutex mutex_;
  std::uint16_t port_ = 0;
  std::vector<int> sockets_;
  bool is_on_ = true;
};

}  // namespace hambridge::mqtt_bridge
