#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <utility>

namespace hambridge {

/// Stands between the event loop and one run of one plugin: it drops the plugin's callbacks once
/// the plugin has gone, and pins an exception on the plugin that threw it.
class task_guard {
 public:
  explicit task_guard(std::function<void(const std::string&)> on_failure)
      : on_failure_(std::move(on_failure)) {}

  template <class Work>
  void run(Work&& work) {
    if (!open_) {
      return;
    }
    try {
      std::forward<Work>(work)();
    } catch (const std::exception& error) {
      fail(error.what());
    } catch (...) {
      fail("an exception that is not a std::exception");
    }
  }

  void close() { open_ = false; }
  [[nodiscard]] bool open() const { return open_; }

 private:
  void fail(const std::string& what) {
    if (std::exchange(open_, false)) {
      on_failure_(what);
    }
  }

  std::function<void(const std::string&)> on_failure_;
  bool open_ = true;
};

/// A callback that runs under `guard`. An empty one becomes one that does nothing.
template <class... Args>
std::function<void(Args...)> guarded(std::shared_ptr<task_guard> guard,
                                     std::function<void(Args...)> callback) {
  return [guard = std::move(guard), callback = std::move(callback)](Args... args) {
    if (callback) {
      guard->run([&] { callback(std::forward<Args>(args)...); });
    }
  };
}

}  // namespace hambridge
