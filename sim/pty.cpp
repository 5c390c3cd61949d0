#include "pty.hpp"

#include <fcntl.h>
#include <pty.h>

#include <array>

namespace hambridge::sim {

pty::pty(std::filesystem::path link) : link_(std::move(link)) {
  termios raw{};
  ::cfmakeraw(&raw);
  ::cfsetspeed(&raw, B9600);
  int radio_end = -1;
  int port_end = -1;
  std::array<char, 128> name{};
  if (::openpty(&radio_end, &port_end, name.data(), &raw, nullptr) != 0) {
    throw std::runtime_error("cannot make a pty: " + last_system_error());
  }
  radio_end_ = file_descriptor(radio_end);
  port_end_ = file_descriptor(port_end);
  device_ = name.data();
  ::fcntl(radio_end, F_SETFL, O_NONBLOCK);
  if (link_.empty()) {
    return;
  }
  // Only what an earlier run left behind is replaced.
  if (is_symlink(link_) && read_symlink(link_).parent_path() == "/dev/pts") {
    remove(link_);
  }
  create_symlink(device_, link_);
}

pty::~pty() {
  std::error_code ignored;
  remove(link_, ignored);
}

std::string pty::read() {
  std::array<char, 4096> block{};
  const auto size = ::read(radio_end_.get(), block.data(), block.size());
  return {block.data(), size > 0 ? static_cast<std::size_t>(size) : 0};
}

void pty::write(std::string_view bytes) {
  if (!bytes.empty()) {
    std::ignore = ::write(radio_end_.get(), bytes.data(), bytes.size());
  }
}

}  // namespace hambridge::sim
