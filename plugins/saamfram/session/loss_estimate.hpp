#pragma once

#include <array>

#include "codec/fragments.hpp"
#include "hambridge/time.hpp"

namespace hambridge::saamfram {

/// What recent traffic says about the link's character error rate, and the fragment size that
/// follows. It keeps a weight for each of a range of rates, both for recipients that mend damaged
/// fragments and for those that do not; old evidence fades.
class loss_estimate {
 public:
  explicit loss_estimate(wire_format format) : format_(format) {}

  /// A fragment with `length` characters of text was sent `copies` times, and arrived or did not.
  /// `alike` fragments fared the same.
  void observe(std::size_t length, int copies, bool arrived, std::size_t alike = 1);
  /// The same, as a recipient has told it, which had `earlier` copies of it in vain.
  void observe_answer(std::size_t length, int earlier, int copies, bool arrived);
  /// Call before each message.
  void fade(time_point now);

  /// The characters that we expect to be on the air until all recipients have a body of `length`.
  [[nodiscard]] double expected_characters(std::size_t length, int size,
                                           std::size_t recipients) const;
  [[nodiscard]] double error_rate() const { return belief().error_rate; }

 private:
  static constexpr std::size_t rates = 24;

  struct estimate {
    double error_rate;
    double mending;  // The chance that the recipients mend.
  };

  [[nodiscard]] estimate belief() const;
  [[nodiscard]] double exposed(std::size_t length) const;
  [[nodiscard]] double tag_length(std::size_t length, std::size_t count) const;

  wire_format format_;
  std::array<double, 2 * rates> log_likelihood_{};  // Without mending, and then with it.
  time_point faded_;
};

}  // namespace hambridge::saamfram
