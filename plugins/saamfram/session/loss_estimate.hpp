#pragma once

#include <array>

#include "codec/fragments.hpp"
#include "hambridge/time.hpp"

namespace hambridge::saamfram {

/// What recent traffic says about the link's character error rate, and the fragment size that
/// follows. It keeps a weight for each of a range of rates; old evidence fades.
class loss_estimate {
 public:
  explicit loss_estimate(wire_format format) : format_(format) {}

  /// A fragment with `length` characters of text was sent `copies` times, and arrived or did not.
  /// `alike` fragments fared the same.
  void observe(std::size_t length, int copies, bool arrived, std::size_t alike = 1);
  /// Call before each message.
  void fade(time_point now);

  /// The characters that we expect to be on the air until all recipients have a body of `length`.
  [[nodiscard]] double expected_characters(std::size_t length, int size,
                                           std::size_t recipients) const;
  [[nodiscard]] double error_rate() const;

 private:
  static constexpr std::size_t rates = 24;

  [[nodiscard]] double tag_length(std::size_t length, std::size_t count) const;

  wire_format format_;
  std::array<double, rates> log_likelihood_{};
  time_point faded_;
};

}  // namespace hambridge::saamfram
