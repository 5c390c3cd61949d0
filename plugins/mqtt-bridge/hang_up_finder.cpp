#include "hang_up_finder.hpp"

#include <algorithm>
#include <utility>

#include "send_queue.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr int hang_ups_to_blame_a_topic = 3;
constexpr int hang_ups_to_blame_a_size = 2;
constexpr int hang_ups_between_tests = 8;
constexpr std::size_t most_too_large = 64;
constexpr duration padding_pause{500};

}  // namespace

bool hang_up_finder::suspect::covers(const outgoing& message) const {
  return message.topic == topic && message.id == id && message.size() >= size;
}

hang_up_finder::finding hang_up_finder::hung_up(const std::vector<outgoing>& unanswered) {
  const auto largest_taken = std::exchange(largest_taken_, 0);
  const bool took_little_padding = std::exchange(takes_little_padding_, false);
  if (unanswered.empty()) {
    return finding::nothing;
  }
  is_careful_ = true;
  const auto journalled =
      std::ranges::count_if(unanswered, [](const outgoing& each) { return each.sequence != 0; });
  journalled_left_ =
      std::clamp(static_cast<std::size_t>(journalled), journalled_left_, send_queue::usual_limit);
  if (unanswered.size() > 1) {
    return finding::nothing;
  }
  const auto& alone = unanswered.front();
  if (!suspect_ || !(alone.is_padding || suspect_->covers(alone))) {
    suspect_ = {.topic = alone.topic,
                .id = alone.id,
                .size = alone.size(),
                .is_size_fine = alone.size() <= largest_taken};
    return finding::nothing;
  }
  ++suspect_->hang_ups;
  if (!alone.is_padding || !took_little_padding) {
    // The test is made again now and then, as a chance hang-up may have spoilt it.
    suspect_->is_size_fine = suspect_->hang_ups % hang_ups_between_tests != 0;
    suspect_->padding_hang_ups = 0;
    return finding::same_message;
  }
  if (++suspect_->padding_hang_ups < hang_ups_to_blame_a_size) {
    return finding::same_message;
  }
  too_large_.push_front(*suspect_);
  if (too_large_.size() > most_too_large) {
    too_large_.pop_back();
  }
  suspect_.reset();
  return finding::too_large;
}

void hang_up_finder::passed(const outgoing& message, bool was_taken) {
  largest_taken_ = was_taken ? std::max(largest_taken_, message.size()) : largest_taken_;
  journalled_left_ -= message.sequence != 0 && journalled_left_ > 0 ? 1 : 0;
  if (suspect_ && message.is_padding) {
    suspect_->is_size_fine = std::exchange(takes_little_padding_, was_taken) || !was_taken;
  } else if (suspect_ && suspect_->covers(message)) {
    suspect_.reset();
  }
}

std::optional<duration> hang_up_finder::pause_before_padding(const outgoing& next) const {
  if (suspect_ && !suspect_->is_size_fine && suspect_->covers(next)) {
    return padding_pause * (1 + suspect_->padding_hang_ups);
  }
  return std::nullopt;
}

bool hang_up_finder::is_too_large(const outgoing& next) const {
  return std::ranges::any_of(too_large_, [&](const suspect& each) { return each.covers(next); });
}

std::optional<std::string> hang_up_finder::refused_topic() const {
  if (suspect_ && suspect_->is_size_fine && suspect_->hang_ups >= hang_ups_to_blame_a_topic) {
    return suspect_->topic;
  }
  return std::nullopt;
}

// Some brokers limit the packet, and some the payload. Blanks around {} keep it JSON.
outgoing hang_up_finder::padding_for(const outgoing& next, std::string topic) const {
  outgoing padding{.topic = std::move(topic), .payload = "{}", .is_padding = true};
  if (takes_little_padding_) {
    const auto beside_topic = next.size() - std::min(next.size(), padding.topic.size());
    padding.payload.resize(std::max({padding.payload.size(), next.payload.size(), beside_topic}),
                           ' ');
  }
  return padding;
}

}  // namespace hambridge::mqtt_bridge
