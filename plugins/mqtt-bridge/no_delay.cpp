#include "no_delay.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <filesystem>
#include <utility>

#include "hambridge/text.hpp"

namespace hambridge::mqtt_bridge {
namespace {

bool leads_to(int socket, std::uint16_t port) {
  sockaddr_in6 peer{};  // The port is in the same place for IPv4.
  socklen_t size = sizeof peer;
  return ::getpeername(socket, reinterpret_cast<sockaddr*>(&peer), &size) == 0 &&
         (peer.sin6_family == AF_INET || peer.sin6_family == AF_INET6) &&
         ntohs(peer.sin6_port) == port;
}

}  // namespace

void no_delay_switch::connected(std::uint16_t port) {
  const std::scoped_lock lock(mutex_);
  port_ = port;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", unreadable)) {
    const int socket =
        static_cast<int>(parse_unsigned(entry.path().filename().native()).value_or(0));
    if (leads_to(socket, port)) {
      sockets_.push_back(socket);
    }
  }
  apply();
}

void no_delay_switch::set(bool on) {
  const std::scoped_lock lock(mutex_);
  if (std::exchange(is_on_, on) != on) {
    apply();
  }
}

// Paho may have closed one since, and its number may be another socket's by now.
void no_delay_switch::apply() const {
  const int value = is_on_ ? 1 : 0;
  for (const int socket : sockets_) {
    if (leads_to(socket, port_)) {
      ::setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &value, sizeof value);
    }
  }
}

}  // namespace hambridge::mqtt_bridge
