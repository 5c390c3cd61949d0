#include "log_file.hpp"

#include <fcntl.h>

#include "hambridge/file_descriptor.hpp"

namespace hambridge::console {

void log_file::append(const std::string& line) {
  if (waiting_ >= max_waiting) {
    host_.reject("log_lines_dropped", path_ + " is written too slowly");
    return;
  }
  ++waiting_;
  writer_.run([this, text = format_time(host_.wall_now()) + " " + line + "\n"] {
    const file_descriptor file(::open(
        path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK | O_NOCTTY, 0666));
    errno = file ? ENOSPC : errno;  // What a short write means.
    const bool is_written =
        file && ::write(file.get(), text.data(), text.size()) == std::ssize(text);
    const auto problem = is_written ? "" : "cannot write " + path_ + ": " + last_system_error();
    --waiting_;
    host_.post([this, problem] { host_.set_health(problem.empty(), problem); });
  });
}

}  // namespace hambridge::console
