#include "session/loss_estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace hambridge::saamfram {
namespace {

constexpr double kept_per_message = 0.9;
constexpr std::chrono::duration<double> half_life = std::chrono::minutes(30);
// A fade takes a fragment whatever its length, and should not be blamed on its length.
constexpr double fade_share = 0.01;
constexpr double usual_rate = 0.003;
constexpr std::size_t usual_count = 15;
constexpr int most_rounds = 30;

// From 0.003 % to 9 %, in equal ratios.
double rate_at(std::size_t step) {
  return 0.00003 * std::pow(std::numbers::sqrt2, static_cast<double>(step));
}

struct fragment_odds {
  double rate;
  double length;  // With its tags.
  double mending;
  double fades = 0;

  // That it is still missing after so many copies. Two damaged ones fail to mend if they share an
  // error or lose a tag, or have too many errors to try. The figures are fitted to the simulation.
  [[nodiscard]] double missing_after(int copies) const {
    const double errors = rate * length;
    const double loss = 1 - (1 - fades) * std::exp(-errors);
    const double pair_fails =
        std::min(1.0, 0.04 + 0.06 * errors + 0.02 * errors * errors + 6 * rate);
    const double mended_loss = loss * (1 - 5 / length);  // An error in a tag alone does no harm.
    return (1 - mending) * std::pow(loss, copies) +
           mending * std::pow(mended_loss, copies) * std::pow(pair_fails, copies - 1);
  }

  // How often the slowest of `count` is sent beyond `first` times.
  [[nodiscard]] double further_tries(double count, int first = 1) const {
    double tries = 0;
    for (int copies = first; copies < most_rounds; ++copies) {
      const double missing = missing_after(copies);
      if (missing * count < 1e-3) {
        break;
      }
      tries += 1 - std::pow(1 - missing, count);
    }
    return tries;
  }
};

}  // namespace

double loss_estimate::tag_length(std::size_t length, std::size_t count) const {
  if (format_ == wire_format::js8) {
    return 2;
  }
  // [F1,9] and [cc]. The number has two digits from the tenth fragment on.
  const double second_digits = count < 10 ? 0 : 2 - 9 / static_cast<double>(count);
  return 10 + second_digits + (length > 120 ? 1 : 0);
}

double loss_estimate::exposed(std::size_t length) const {
  return static_cast<double>(length) + tag_length(length, usual_count);
}

void loss_estimate::observe(std::size_t length, int copies, bool arrived, std::size_t alike) {
  for (std::size_t at = 0; at < log_likelihood_.size(); ++at) {
    const double lost =
        fragment_odds{rate_at(at % rates), exposed(length), 0, fade_share}.missing_after(copies);
    log_likelihood_.at(at) +=
        static_cast<double>(alike) * std::log(std::max(arrived ? 1 - lost : lost, 1e-9));
  }
}

void loss_estimate::observe_answer(std::size_t length, int earlier, int copies, bool arrived) {
  for (std::size_t at = 0; at < log_likelihood_.size(); ++at) {
    const bool mends = at >= rates && format_ == wire_format::general;
    const fragment_odds odds{rate_at(at % rates), exposed(length), mends ? 1.0 : 0.0, fade_share};
    const double lost = odds.missing_after(earlier + copies) /
                        (earlier > 0 ? std::max(odds.missing_after(earlier), 1e-300) : 1);
    log_likelihood_.at(at) += std::log(std::max(arrived ? 1 - lost : lost, 1e-9));
  }
}

void loss_estimate::fade(time_point now) {
  const double kept = kept_per_message * std::exp2(-((now - faded_) / half_life));
  faded_ = now;
  for (double& each : log_likelihood_) {
    each *= kept;
  }
}

loss_estimate::estimate loss_estimate::belief() const {
  const double best = std::ranges::max(log_likelihood_);
  double weights = 0;
  double sum = 0;
  double mending = 0;
  for (std::size_t at = 0; at < log_likelihood_.size(); ++at) {
    const double log_rate = std::log(rate_at(at % rates));
    const double from_usual = (log_rate - std::log(usual_rate)) / 2;
    const double weight = std::exp(log_likelihood_.at(at) - best - from_usual * from_usual / 2);
    weights += weight;
    sum += weight * log_rate;
    mending += at >= rates && format_ == wire_format::general ? weight : 0;
  }
  return {.error_rate = std::exp(sum / weights), .mending = mending / weights};
}

double loss_estimate::expected_characters(std::size_t length, int size,
                                          std::size_t recipients) const {
  constexpr double exchange_length = 50;  // A KCAN, and the callsigns around a resend.
  constexpr double item_length = 4;       // Of one fragment in a KCAN.
  const auto [rate, mending] = belief();
  const double gets_through = std::pow(1 - rate, exchange_length);
  const auto whole = static_cast<std::size_t>(size);
  const auto count = (length + whole - 1) / whole;
  const auto listeners = static_cast<double>(std::max<std::size_t>(recipients, 1));
  double characters = 0;
  double mean_length = 0;
  for (const auto& [text, number] :
       {std::pair{whole, count - 1}, {length - whole * (count - 1), 1}}) {
    const double on_air = static_cast<double>(text) + tag_length(text, count);
    const double resends = fragment_odds{rate, on_air, mending}.further_tries(listeners);
    characters +=
        static_cast<double>(number) * (on_air + (on_air + item_length / gets_through) * resends);
    mean_length += on_air * static_cast<double>(number) / static_cast<double>(count);
  }
  // Recipients take turns, and each gains from the resends to those before it.
  const fragment_odds usual{rate, mean_length, mending};
  const double rounds = usual.further_tries(static_cast<double>(count) * listeners) +
                        (listeners - 1) / 2 * usual.further_tries(static_cast<double>(count), 2);
  constexpr double weight_of_rounds = 0.5;  // The count is rough; this did best in simulation.
  return characters + weight_of_rounds * rounds * exchange_length / gets_through;
}

}  // namespace hambridge::saamfram
