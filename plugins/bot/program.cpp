#include "program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <filesystem>

#include "hambridge/text.hpp"

namespace hambridge::bot {
namespace {

constexpr std::size_t max_error_output = std::size_t{64} << 10;
constexpr std::size_t quoted_error = 200;
constexpr duration exit_poll{20};
constexpr int niceness = 10;

struct output_pipe {
  output_pipe() {
    if (std::array<int, 2> ends{}; ::pipe2(ends.data(), O_CLOEXEC) == 0) {
      ours = file_descriptor(ends[0]);
      theirs = file_descriptor(ends[1]);
    }
  }

  void take() {
    std::array<char, 4096> block{};
    const auto size = ::read(ours.get(), block.data(), block.size());
    if (size > 0) {
      text.append(block.data(), static_cast<std::size_t>(size));
    } else if (size == 0 || errno != EINTR) {
      ours = file_descriptor();
    }
  }

  file_descriptor ours;
  file_descriptor theirs;
  std::string text;
};

// In a session of its own, with the usual signals, and with none of the gateway's descriptors.
result<pid_t> spawn(std::vector<std::string> command, const std::array<int, 3>& streams) {
  posix_spawn_file_actions_t files{};
  posix_spawn_file_actions_init(&files);
  for (std::size_t number = 0; number < streams.size(); ++number) {
    posix_spawn_file_actions_adddup2(&files, streams.at(number), static_cast<int>(number));
  }
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  posix_spawnattr_t traits{};
  posix_spawnattr_init(&traits);
  sigset_t all{};
  sigfillset(&all);
  posix_spawnattr_setsigdefault(&traits, &all);
  posix_spawnattr_setflags(&traits, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF);

  std::vector<char*> words(command.size() + 1);
  std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
  pid_t child = 0;
  errno = posix_spawnp(&child, command.front().c_str(), &files, &traits, words.data(), environ);
  const failure why{"program_failed", "it cannot be started: " + last_system_error()};
  const bool has_started = errno == 0;
  posix_spawn_file_actions_destroy(&files);
  posix_spawnattr_destroy(&traits);
  return has_started ? result<pid_t>(child) : why;
}

// It is left unreaped, so that its number still names its group.
bool has_exited(pid_t child) {
  siginfo_t info{};
  return ::waitid(P_PID, static_cast<id_t>(child), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
         info.si_pid != 0;
}

std::optional<failure> watch(pid_t child, const program_run::order& what, int cancelled,
                             output_pipe& out, output_pipe& errors) {
  const auto deadline = boot_clock::now() + what.timeout;
  while (true) {
    const bool is_gone = has_exited(child);
    std::array<pollfd, 3> waiting{{{.fd = out.ours.get(), .events = POLLIN, .revents = 0},
                                   {.fd = errors.ours.get(), .events = POLLIN, .revents = 0},
                                   {.fd = cancelled, .events = POLLIN, .revents = 0}}};
    const int ready =
        ::poll(waiting.data(), waiting.size(), is_gone ? 0 : static_cast<int>(exit_poll.count()));
    if (ready == 0 && is_gone) {
      return std::nullopt;
    }
    if (waiting[0].revents != 0) {
      out.take();
    }
    if (waiting[1].revents != 0) {
      errors.take();
    }
    if (out.text.size() > what.max_output || errors.text.size() > max_error_output) {
      return failure{
          "program_flooded",
          fmt::format("it printed more than {} bytes",
                      out.text.size() > what.max_output ? what.max_output : max_error_output)};
    }
    if (waiting[2].revents != 0 || boot_clock::now() > deadline) {
      return failure{"program_timed_out",
                     "it had not ended after " + format_duration(what.timeout)};
    }
  }
}

result<std::string> run_to_end(const program_run::order& what, int cancelled) {
  // A file and not a pipe, so that it does not matter whether the program reads it.
  const file_descriptor input(::memfd_create("message", MFD_CLOEXEC));
  output_pipe out;
  output_pipe errors;
  if (!out.ours || !errors.ours ||
      ::pwrite(input.get(), what.input.data(), what.input.size(), 0) != std::ssize(what.input)) {
    return failure{"program_failed", "it cannot be started: " + last_system_error()};
  }
  // On Linux this is the calling thread's alone, and the program inherits it.
  ::setpriority(PRIO_PROCESS, static_cast<id_t>(::gettid()), niceness);
  const auto child = spawn(what.command, {input.get(), out.theirs.get(), errors.theirs.get()});
  if (!child) {
    return child.error();
  }
  out.theirs = file_descriptor();
  errors.theirs = file_descriptor();
  const auto cut_off = watch(*child, what, cancelled, out, errors);
  ::kill(-*child, SIGKILL);
  int status = 0;
  while (::waitpid(*child, &status, 0) < 0 && errno == EINTR) {
  }
  if (cut_off) {
    return *cut_off;
  }
  if (status != 0) {
    const auto said = trim(errors.text, " \r\n");
    return failure{"program_failed",
                   fmt::format("it ended with {} {}{}{}", WIFEXITED(status) ? "code" : "signal",
                               WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status),
                               said.empty() ? "" : ": ",
                               said.substr(said.size() - std::min(said.size(), quoted_error)))};
  }
  return out.text;
}

}  // namespace

std::optional<failure> check_program(const std::string& name) {
  const auto can_run = [](const std::string& file) {
    std::error_code unreadable;
    return ::access(file.c_str(), X_OK) == 0 && std::filesystem::is_regular_file(file, unreadable);
  };
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing in this program changes the environment.
  const char* path = std::getenv("PATH");
  const bool is_path = name.find('/') != std::string::npos;
  if (is_path ? can_run(name)
              : std::ranges::any_of(
                    split(path != nullptr ? path : "/bin:/usr/bin", ':'),
                    [&](auto folder) { return can_run(fmt::format("{}/{}", folder, name)); })) {
    return std::nullopt;
  }
  if (is_path && ::access(name.c_str(), F_OK) == 0) {
    return invalid(name + " is not executable; use chmod +x");
  }
  return invalid(fmt::format("there is no program {}{}", is_path ? name : cite(name) + " on PATH",
                             name.find(' ') == std::string::npos
                                 ? ""
                                 : "; there is no shell, so write a list: [program, argument]"));
}

program_run::program_run(scheduler& loop, order what,
                         std::function<void(const result<std::string>&)> ended)
    : cancelled_(::eventfd(0, EFD_CLOEXEC)),
      watcher_([this, &loop, what = std::move(what), ended = std::move(ended)] {
        loop.post([ended, outcome = run_to_end(what, cancelled_.get())] { ended(outcome); });
      }) {}

program_run::~program_run() {
  ::eventfd_write(cancelled_.get(), 1);
  watcher_.join();
}

}  // namespace hambridge::bot
