#include "waiter.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/signalfd.h>

#include <csignal>

#include "hambridge/unicode.hpp"

namespace hambridge::sim {

waiter::waiter() {
  sigset_t stopping;
  sigemptyset(&stopping);
  sigaddset(&stopping, SIGINT);
  sigaddset(&stopping, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &stopping, nullptr);
  signals_ = file_descriptor(::signalfd(-1, &stopping, SFD_CLOEXEC));
}

bool waiter::wait(const std::vector<int>& inputs, time_point until) {
  std::vector<pollfd> watched{{.fd = signals_.get(), .events = POLLIN, .revents = 0}};
  for (const int input : inputs) {
    watched.push_back({.fd = input, .events = POLLIN, .revents = 0});
  }
  const auto left =
      std::clamp<boot_clock::duration>(until - boot_clock::now(), {}, std::chrono::hours(1));
  ::poll(watched.data(), watched.size(),
         static_cast<int>(std::chrono::ceil<duration>(left).count()));
  return watched.front().revents == 0;
}

void say(std::string_view line) {
  fmt::print("{}\n", printable(line));
  std::ignore = std::fflush(stdout);
}

}  // namespace hambridge::sim
