#include "no_delay.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <filesystem>

#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {

void set_no_delay(std::uint16_t port) {
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", unreadable)) {
    const int socket =
        static_cast<int>(parse_unsigned(entry.path().filename().native()).value_or(0));
    sockaddr_in6 peer{};  // The port is in the same place for IPv4.
    socklen_t size = sizeof peer;
    if (::getpeername(socket, reinterpret_cast<sockaddr*>(&peer), &size) == 0 &&
        (peer.sin6_family == AF_INET || peer.sin6_family == AF_INET6) &&
        ntohs(peer.sin6_port) == port) {
      const int on = 1;
      ::setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    }
  }
}

}  // namespace hambridge::mqtt_bridge
