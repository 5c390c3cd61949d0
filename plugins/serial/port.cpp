#include "port.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>

#include <array>
#include <filesystem>

#include "hambridge/text.hpp"

namespace hambridge::serial {
namespace {

struct baud_rate {
  std::string_view name;
  speed_t code;
};

constexpr std::array<baud_rate, 12> rates{{{"300", B300},
                                           {"600", B600},
                                           {"1200", B1200},
                                           {"2400", B2400},
                                           {"4800", B4800},
                                           {"9600", B9600},
                                           {"19200", B19200},
                                           {"38400", B38400},
                                           {"57600", B57600},
                                           {"115200", B115200},
                                           {"230400", B230400},
                                           {"460800", B460800}}};

failure unavailable(std::string message) {
  return {.code = "unavailable", .message = std::move(message)};
}

failure in_use(const std::string& device) {
  return unavailable(device + " is in use by another program");
}

failure explain_open_error(const std::string& device) {
  if (errno == EACCES || errno == EPERM) {
    return unavailable("no permission to open " + device +
                       "; add this user to the dialout group (sudo usermod -aG dialout $USER) "
                       "and log in again");
  }
  if (errno == EBUSY) {
    return in_use(device);
  }
  if (errno != ENOENT) {
    return unavailable(fmt::format("cannot open {}: {}", device, last_system_error()));
  }
  std::vector<std::string> present;
  std::error_code none;
  for (const auto& entry : std::filesystem::directory_iterator("/dev/serial/by-id", none)) {
    present.push_back(entry.path());
  }
  std::ranges::sort(present);
  return unavailable(fmt::format("{} does not exist; is the radio plugged in?{}{}", device,
                                 present.empty() ? "" : " These ports do: ", join(present)));
}

// A pty and some Bluetooth ports have no such lines, so failure is no error.
void set_lines(int port, int lines, bool raised) {
  ::ioctl(port, raised ? TIOCMBIS : TIOCMBIC, &lines);
}

void make_raw(termios& mode, const port_settings& settings) {
  ::cfmakeraw(&mode);
  ::cfsetspeed(&mode, find_named(rates, settings.baud)->code);
  // Never IXOFF: it would write XON and XOFF, and a write can key the radio.
  mode.c_iflag = settings.flow == flow_control::xonxoff ? IXON : 0;
  mode.c_cflag &= ~static_cast<tcflag_t>(CSIZE | PARENB | PARODD | CSTOPB | CRTSCTS);
  // HUPCL lowers the lines when the port closes, even after a crash.
  mode.c_cflag |= CLOCAL | CREAD | HUPCL | (settings.seven_bits ? CS7 : CS8);
  mode.c_cflag |= settings.parity != "none" ? PARENB : 0;
  mode.c_cflag |= settings.parity == "odd" ? PARODD : 0;
  mode.c_cflag |= settings.two_stop_bits ? CSTOPB : 0;
  mode.c_cflag |= settings.flow == flow_control::rtscts ? CRTSCTS : 0;
  mode.c_cc[VSTART] = CSTART;
  mode.c_cc[VSTOP] = CSTOP;
}

}  // namespace

port_settings::port_settings(const options& given)
    : device(given.text("device")),
      baud(given.text("baud")),
      seven_bits(given.text("data_bits") == "7"),
      parity(given.text("parity")),
      two_stop_bits(given.text("stop_bits") == "2"),
      flow(given.text("flow_control") == "xonxoff"  ? flow_control::xonxoff
           : given.text("flow_control") == "rtscts" ? flow_control::rtscts
                                                    : flow_control::none),
      dtr(given.flag("dtr")),
      rts(given.flag("rts")) {}

std::chrono::nanoseconds port_settings::byte_time() const {
  const int bits = 1 + (seven_bits ? 7 : 8) + (parity == "none" ? 0 : 1) + (two_stop_bits ? 2 : 1);
  return std::chrono::nanoseconds(std::chrono::seconds(bits)) / std::stoi(baud);
}

std::vector<std::string> baud_rates() {
  return names_of(rates);
}

result<file_descriptor> open_port(const port_settings& settings) {
  file_descriptor port(::open(settings.device.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!port) {
    return explain_open_error(settings.device);
  }
  // Linux raises both lines in open(), and again when a speed is first set. Many interfaces key
  // the transmitter on them, so lowering them comes before anything that could fail.
  const bool rts_is_handshake = settings.flow == flow_control::rtscts;
  const int wanted =
      (settings.dtr ? TIOCM_DTR : 0) | (settings.rts || rts_is_handshake ? TIOCM_RTS : 0);
  const int unwanted = (TIOCM_DTR | TIOCM_RTS) & ~wanted;
  set_lines(port.get(), unwanted, false);

  termios mode{};
  if (::tcgetattr(port.get(), &mode) != 0) {
    return unavailable(settings.device + " is not a serial port");
  }
  // Both kinds of lock: root ignores TIOCEXCL, and most other programs ignore flock.
  if (::flock(port.get(), LOCK_EX | LOCK_NB) != 0) {
    return in_use(settings.device);
  }
  make_raw(mode, settings);
  const int set = ::tcsetattr(port.get(), TCSANOW, &mode);
  const auto why = set == 0 ? "" : last_system_error();
  set_lines(port.get(), unwanted, false);
  if (set != 0) {
    return unavailable(fmt::format("cannot set up {}: {}", settings.device, why));
  }
  // Until now the port may have been echoing what it heard.
  ::tcflush(port.get(), TCOFLUSH);
  ::ioctl(port.get(), TIOCEXCL);
  if (wanted != 0) {
    set_lines(port.get(), wanted, true);
  }
  return port;
}

void prepare_to_close(int port) {
  if (int unsent = 0; ::ioctl(port, TIOCOUTQ, &unsent) == 0 && unsent > 0) {
    ::tcflush(port, TCOFLUSH);
  }
  set_lines(port, TIOCM_DTR | TIOCM_RTS, false);
  ::ioctl(port, TIOCNXCL);
}

}  // namespace hambridge::serial
