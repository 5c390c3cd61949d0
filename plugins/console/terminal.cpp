#include "terminal.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <array>
#include <condition_variable>
#include <csignal>
#include <mutex>

#include "hambridge/file_descriptor.hpp"
#include "line_editor.hpp"

namespace hambridge::console {
namespace {

constexpr auto farewell_time = std::chrono::seconds(1);

// A job in the background must leave the terminal's input alone.
bool is_in_background() {
  const pid_t foreground = ::tcgetpgrp(STDIN_FILENO);
  return foreground > 0 && foreground != ::getpgrp();
}

/// While it lives, what the gateway logs to the same terminal can be read here instead.
class borrowed_stderr {
 public:
  borrowed_stderr() {
    std::array<int, 2> ends{};
    if (::isatty(STDERR_FILENO) == 1 && ::pipe2(ends.data(), O_CLOEXEC) == 0) {
      lines_ = file_descriptor(ends[0]);
      ::fcntl(ends[0], F_SETFL, O_NONBLOCK);
      original_ = file_descriptor(::fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0));
      ::dup2(file_descriptor(ends[1]).get(), STDERR_FILENO);
    }
  }
  ~borrowed_stderr() {
    if (original_) {
      ::dup2(original_.get(), STDERR_FILENO);
      std::ignore = std::fputs(take_lines().c_str(), stderr);
    }
  }
  borrowed_stderr(const borrowed_stderr&) = delete;
  borrowed_stderr& operator=(const borrowed_stderr&) = delete;

  [[nodiscard]] int descriptor() const { return lines_.get(); }

  std::string take_lines() {
    std::array<char, 65536> block{};
    if (const auto size = ::read(lines_.get(), block.data(), block.size()); size > 0) {
      partial_.append(block.data(), static_cast<std::size_t>(size));
    }
    const auto end = partial_.rfind('\n') + 1;
    return std::exchange(partial_, partial_.substr(end)).substr(0, end);
  }

 private:
  file_descriptor lines_;
  file_descriptor original_;
  std::string partial_;
};

}  // namespace

// Shared with the thread, which is left behind if its output is stuck when the plugin stops.
class terminal::session {
 public:
  session(scheduler& loop, handlers told) : loop_(&loop), told_(std::move(told)) {}

  void run() {
    sigset_t job_control{};
    sigemptyset(&job_control);
    sigaddset(&job_control, SIGTTIN);
    sigaddset(&job_control, SIGTTOU);
    pthread_sigmask(SIG_BLOCK, &job_control, nullptr);
    is_interactive ? read_typed() : read_piped();
    tell(told_.on_end);
    while (wait(false)) {
    }
    print(take_unshown());
    const std::scoped_lock lock(mutex_);
    has_finished_ = true;
    finished_.notify_one();
  }

  bool show(const std::string& line) {
    const std::scoped_lock lock(mutex_);
    if (unshown_.size() > max_unshown_bytes) {
      return false;
    }
    unshown_.append(line).append("\n");
    ::eventfd_write(wake_.get(), 1);
    return true;
  }

  void read_next() {
    const std::scoped_lock lock(mutex_);
    wants_line_ = true;
    ::eventfd_write(wake_.get(), 1);
  }

  /// False if the thread did not finish in time.
  bool stop() {
    std::unique_lock lock(mutex_);
    loop_ = nullptr;
    ::eventfd_write(wake_.get(), 1);
    return finished_.wait_for(lock, farewell_time, [this] { return has_finished_; });
  }

  const bool is_interactive =
      ::isatty(STDIN_FILENO) == 1 && ::isatty(STDOUT_FILENO) == 1 && !is_in_background();

 private:
  void read_typed() {
    log_.emplace();
    editor_.emplace([this] { return next_byte(); });
    while (const auto line = editor_->read_line()) {
      tell([handler = told_.on_line, text = *line] { handler(text); });
    }
    editor_.reset();
    log_.reset();
  }

  void read_piped() {
    std::string line;
    for (auto byte = next_byte(); byte || !line.empty(); byte = byte ? next_byte() : byte) {
      if (byte && *byte != '\n') {
        line.append(line.size() <= max_line_bytes ? 1 : 0, *byte);
        continue;
      }
      {
        const std::scoped_lock lock(mutex_);
        wants_line_ = false;
      }
      tell([handler = told_.on_line, text = std::exchange(line, {})] { handler(text); });
    }
  }

  // One byte at a time, so that what is not yet due stays in the pipe through a reload.
  std::optional<char> next_byte() {
    char byte = 0;
    while (wait(true)) {
      const auto size = ::read(STDIN_FILENO, &byte, 1);
      if (size == 1) {
        return byte;
      }
      if (size == 0 || (errno != EINTR && errno != EAGAIN)) {
        break;
      }
    }
    return std::nullopt;
  }

  /// Shows output until there is input. False when it is time to stop.
  bool wait(bool for_input) {
    while (true) {
      eventfd_t ignored = 0;
      ::eventfd_read(wake_.get(), &ignored);
      print((log_ ? log_->take_lines() : "") + take_unshown());
      std::unique_lock lock(mutex_);
      if (loop_ == nullptr) {
        return false;
      }
      const bool may_read = for_input && (is_interactive || wants_line_);
      lock.unlock();
      std::array<pollfd, 3> waiting{
          {{.fd = may_read ? STDIN_FILENO : -1, .events = POLLIN, .revents = 0},
           {.fd = wake_.get(), .events = POLLIN, .revents = 0},
           {.fd = log_ ? log_->descriptor() : -1, .events = POLLIN, .revents = 0}}};
      if (::poll(waiting.data(), waiting.size(), -1) > 0 && waiting[0].revents != 0) {
        return true;
      }
    }
  }

  std::string take_unshown() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(unshown_, {});
  }

  void print(std::string_view lines) {
    if (editor_ && !lines.empty()) {
      editor_->print_above(std::string(lines));
      return;
    }
    // Not through stdio, whose lock a stuck thread would hold at exit.
    while (!lines.empty()) {
      const auto size = ::write(STDOUT_FILENO, lines.data(), lines.size());
      if (size < 0 && errno != EINTR) {
        return;
      }
      lines.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
    }
  }

  void tell(task news) {
    const std::scoped_lock lock(mutex_);
    if (loop_ != nullptr) {
      loop_->post(std::move(news));
    }
  }

  std::mutex mutex_;
  std::condition_variable finished_;
  scheduler* loop_;  // Null once it is time to stop.
  std::string unshown_;
  bool wants_line_ = false;
  bool has_finished_ = false;
  file_descriptor wake_{::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};

  // The thread's own
  handlers told_;
  std::optional<borrowed_stderr> log_;
  std::optional<line_editor> editor_;
};

terminal::terminal(scheduler& loop, handlers told)
    : session_(std::make_shared<session>(loop, std::move(told))),
      thread_([own = session_] { own->run(); }) {}

terminal::~terminal() {
  session_->stop() ? thread_.join() : thread_.detach();
}

bool terminal::is_interactive() const {
  return session_->is_interactive;
}

void terminal::read_next() {
  session_->read_next();
}

bool terminal::show(const std::string& line) {
  return session_->show(line);
}

}  // namespace hambridge::console
