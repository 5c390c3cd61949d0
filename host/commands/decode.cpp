#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

#include "commands/commands.hpp"
#include "commands/recording.hpp"
#include "commands/replay.hpp"
#include "hambridge/file_descriptor.hpp"
#include "hambridge/testing/sandbox.hpp"
#include "hambridge/text.hpp"

namespace hambridge::host {
namespace {

constexpr int live_tick_ms = 250;

void print_events(testing::sandbox& running) {
  running.clock.run();
  for (const auto& event : std::exchange(running.events, {})) {
    if (event->kind != event_kind::live) {
      fmt::print("{}\n", to_text(*event));
    }
  }
  std::ignore = std::fflush(stdout);
  running.radio.transmitted.clear();
  running.radio.written.clear();
}

// A capture is read in no time at all. A pipe or a device may be live, so there silence counts.
std::optional<failure> play_capture(int input, testing::sandbox& running) {
  running.radio.set_up(false);
  running.start();
  running.radio.set_up(true);
  struct stat facts{};
  const bool is_live = ::fstat(input, &facts) == 0 && !S_ISREG(facts.st_mode);
  std::vector<char> block(std::size_t{64} << 10);
  while (true) {
    pollfd waiting{.fd = input, .events = POLLIN, .revents = 0};
    if (is_live && ::poll(&waiting, 1, live_tick_ms) == 0) {
      running.clock.advance(duration(live_tick_ms));
    } else {
      const auto size = ::read(input, block.data(), block.size());
      if (size <= 0) {
        return size == 0 ? std::nullopt : std::optional(invalid(last_system_error()));
      }
      running.clock.set_wall_clock(wall_clock_now());
      running.radio.receive({block.data(), static_cast<std::size_t>(size)});
    }
    print_events(running);
  }
}

// Empty for a plain capture, and for a pipe, which may be live.
std::string recording_in(int input) {
  std::string text(4096, '\0');
  struct stat facts{};
  if (::fstat(input, &facts) != 0 || ::pread(input, text.data(), text.size(), 0) <= 0 ||
      text.find(recording_mark) == std::string::npos) {
    return "";
  }
  text.resize(static_cast<std::size_t>(std::min<off_t>(facts.st_size, 2 * recorder::most_bytes)));
  text.resize(
      static_cast<std::size_t>(std::max<ssize_t>(0, ::pread(input, text.data(), text.size(), 0))));
  return text;
}

result<std::unique_ptr<testing::sandbox>> prepare(const decode_arguments& given,
                                                  const std::string& callsign) {
  const auto plugin = catalog(given.plugin_path).load(given.type);
  if (!plugin) {
    return plugin.error();
  }
  if ((*plugin)->kind != plugin_kind::protocol) {
    return invalid(fmt::format("'{}' is a {}; only a protocol can decode", given.type,
                               to_string((*plugin)->kind)));
  }
  std::map<std::string, std::string> values;
  for (const auto& setting : given.settings) {
    const auto equals = setting.find('=');
    if (equals == std::string::npos) {
      return invalid("--set takes OPTION=VALUE, not " + cite(setting));
    }
    values[setting.substr(0, equals)] = setting.substr(equals + 1);
  }
  try {
    return std::make_unique<testing::sandbox>(
        **plugin, values, station_settings{.callsign = callsign, .transmit = false});
  } catch (const std::invalid_argument& error) {
    return invalid(error.what());
  }
}

}  // namespace

int decode_command(const decode_arguments& given) {
  auto prepared = prepare(given, "N0CALL");
  if (!prepared) {
    return complain(exit_usage, prepared.error().message);
  }
  const bool from_stdin = given.file.empty() || given.file == "-";
  const std::string input_name = from_stdin ? "standard input" : given.file;
  const file_descriptor input(from_stdin
                                  ? ::dup(STDIN_FILENO)
                                  : ::open(given.file.c_str(), O_RDONLY | O_NOCTTY | O_CLOEXEC));
  if (!input) {
    return complain(exit_usage, fmt::format("cannot read {}: {}", input_name, last_system_error()));
  }
  // Opened as it is, a serial port would echo what it hears back onto the air.
  if (!from_stdin && ::isatty(input.get()) == 1) {
    return complain(exit_usage,
                    given.file + " is a serial port, not a capture; use 'hambridge run'");
  }

  const auto recording = recording_in(input.get());
  std::optional<replay> recorded;
  if (!recording.empty()) {
    const auto read = replay::read(recording, given.type, given.link);
    prepared = read ? prepare(given, read->callsign) : read.error();
    if (!prepared) {
      return complain(exit_usage, input_name + ": " + prepared.error().message);
    }
    recorded = *read;
  } else if (!given.link.empty()) {
    return complain(exit_usage, "--link is for a file that 'hambridge run --record' has written");
  }

  testing::sandbox& running = **prepared;
  running.instance_name = given.type;
  const auto why = recorded ? recorded->play(running, [&running] { print_events(running); })
                            : play_capture(input.get(), running);
  if (why) {
    return complain(exit_failure, fmt::format("cannot read {}: {}", input_name, why->message));
  }
  running.radio.set_up(false);
  print_events(running);
  for (const auto& [counter, total] : running.counters) {
    fmt::print(stderr, "{}: {}\n", counter, total);
  }
  return exit_success;
}

}  // namespace hambridge::host
