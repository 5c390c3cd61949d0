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

// How often the slowest of `count` things, which each fail with `loss`, is sent beyond the first
// time.
double further_tries(double loss, double count) {
  double tries = 0;
  double still_lost = loss;
  for (int round = 0; round < most_rounds && still_lost * count > 1e-3; ++round) {
    tries += 1 - std::pow(1 - still_lost, count);
    still_lost *= loss;
  }
  return tries;
}

}  // namespace

double loss_estimate::tag_length(std::size_t length, std::size_t count) const {
  if (format_ == wire_format::js8) {
    return 2;
  }
  // [F1,9] and [cc]. The number has two digits from the tenth fragment on.
  const double second_digits = count < 10 ? 0 : 2 - 9 / static_cast<double>(count);
  return 10 + second_digits + (length > 120 ? 1 : 0);
}

void loss_estimate::observe(std::size_t length, int copies, bool arrived, std::size_t alike) {
  const double exposed = static_cast<double>(length) + tag_length(length, usual_count);
  for (std::size_t step = 0; step < rates; ++step) {
    const double passes = (1 - fade_share) * std::pow(1 - rate_at(step), exposed);
    const double lost = std::pow(1 - passes, copies);
    log_likelihood_.at(step) +=
        static_cast<double>(alike) * std::log(std::max(arrived ? 1 - lost : lost, 1e-9));
  }
}

void loss_estimate::fade(time_point now) {
  const double kept = kept_per_message * std::exp2(-((now - faded_) / half_life));
  faded_ = now;
  for (double& each : log_likelihood_) {
    each *= kept;
  }
}

double loss_estimate::error_rate() const {
  const double best = std::ranges::max(log_likelihood_);
  double weights = 0;
  double sum = 0;
  for (std::size_t step = 0; step < rates; ++step) {
    const double from_usual = std::log(rate_at(step) / usual_rate) / 2;
    const double weight = std::exp(log_likelihood_.at(step) - best - from_usual * from_usual / 2);
    weights += weight;
    sum += weight * std::log(rate_at(step));
  }
  return std::exp(sum / weights);
}

double loss_estimate::expected_characters(std::size_t length, int size,
                                          std::size_t recipients) const {
  constexpr double exchange_length = 50;  // A KCAN, and the callsigns around a resend.
  constexpr double item_length = 4;       // Of one fragment in a KCAN.
  const double rate = error_rate();
  const double gets_through = std::pow(1 - rate, exchange_length);
  const auto whole = static_cast<std::size_t>(size);
  const auto count = (length + whole - 1) / whole;
  const auto listeners = static_cast<double>(std::max<std::size_t>(recipients, 1));
  double characters = 0;
  double losses = 0;
  for (const auto& [text, number] :
       {std::pair{whole, count - 1}, {length - whole * (count - 1), 1}}) {
    const double on_air = static_cast<double>(text) + tag_length(text, count);
    const double loss = 1 - std::pow(1 - rate, on_air);
    characters += static_cast<double>(number) *
                  (on_air + (on_air + item_length / gets_through) * further_tries(loss, listeners));
    losses += static_cast<double>(number) * loss;
  }
  // Recipients take turns, and each gains from the resends to those before it.
  const double mean_loss = losses / static_cast<double>(count);
  const double rounds =
      further_tries(mean_loss, static_cast<double>(count) * listeners) +
      (listeners - 1) / 2 * further_tries(mean_loss * mean_loss, static_cast<double>(count));
  constexpr double weight_of_rounds = 0.5;  // The count is rough; this did best in simulation.
  return characters + weight_of_rounds * rounds * exchange_length / gets_through;
}

}  // namespace hambridge::saamfram
