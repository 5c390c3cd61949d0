#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>

namespace hambridge {

/// Why something did not happen: a stable `code` for programs, a `message` for people.
struct failure {
  std::string code;
  std::string message;

  friend bool operator==(const failure&, const failure&) = default;
};

/// A value, or why there is none: the part of std::expected that we need. Boost's result will not
/// convert from a string or from JSON, as either could also initialise a `failure`.
template <class T, class Error = failure>
class result {
 public:
  result(T value) : held_(std::in_place_index<0>, std::move(value)) {}
  result(Error error) : held_(std::in_place_index<1>, std::move(error)) {}

  explicit operator bool() const { return held_.index() == 0; }
  T& operator*() { return std::get<0>(held_); }
  const T& operator*() const { return std::get<0>(held_); }
  T* operator->() { return &**this; }
  const T* operator->() const { return &**this; }
  [[nodiscard]] const Error& error() const { return std::get<1>(held_); }

 private:
  std::variant<T, Error> held_;
};

template <class T>
std::optional<failure> failure_of(const result<T>& outcome) {
  return outcome ? std::nullopt : std::optional(outcome.error());
}

/// Called once when an operation ends; the argument is empty if it succeeded.
using completion = std::function<void(const std::optional<failure>&)>;

/// The failure of input that is wrong as given.
inline failure invalid(std::string message) {
  return {.code = "invalid", .message = std::move(message)};
}

}  // namespace hambridge
