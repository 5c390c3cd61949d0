#include "stream.hpp"

#include <utility>

#include <algorithm>

namespace hambridge::icom_lan {
namespace {

constexpr duration call_interval{500};  // Of the handshake, and then of pings.
constexpr duration idle_interval{100};
constexpr duration ask_interval{100};
constexpr int most_asks = 4;
constexpr int longest_jump = 50;
constexpr std::size_t packets_kept = 512;
// A packet from far behind is a late duplicate, unless nothing else has come for this long.
constexpr duration restart_evidence{1000};

}  // namespace

stream::stream(settings given, time_point now)
    : own_(std::move(given)),
      is_caller_(own_.peer == 0),
      last_heard_(now),
      synchronised_(own_.counts_from_one),
      last_in_window_(now) {}

header stream::head(packet_type type, std::uint16_t sequence) const {
  return {.type = type, .sequence = sequence, .sender = own_.id, .receiver = own_.peer};
}

void stream::receive(std::string_view datagram, time_point now) {
  const auto heard = read_header(datagram);
  if (datagram.size() < header_size || datagram.size() > max_datagram_size) {
    own_.count(datagram.size() < header_size ? "short_datagram" : "oversized_datagram");
    return;
  }
  const bool is_call = heard && !is_caller_ && heard->type == packet_type::are_you_there;
  if (!heard || (heard->receiver != own_.id && !is_call) ||
      (own_.peer != 0 && heard->sender != own_.peer)) {
    own_.count("foreign_datagram");
    return;
  }
  last_heard_ = now;
  switch (heard->type) {
    case packet_type::data:
      if (ready_) {
        accept(heard->sequence, datagram, now);
      }
      break;
    case packet_type::retransmit:
      for (const auto number : wanted_numbers(datagram)) {
        resend(number, now);
      }
      break;
    case packet_type::ping:
      if (datagram.size() < ping_size) {
        own_.count("short_datagram");
      } else if (at::ping_is_reply.get(datagram) == 0) {
        own_.send(stamp(head(packet_type::ping, heard->sequence),
                        ping_packet(true, at::ping_stamp.get(datagram))));
      }
      break;
    case packet_type::disconnect:
      hung_up_ = true;
      break;
    default:
      shake_hands(*heard, now);
  }
}

void stream::shake_hands(const header& heard, time_point now) {
  if (!is_caller_ && heard.type == packet_type::are_you_there) {
    own_.send(stamp(head(packet_type::i_am_here)));
  } else if (heard.type == packet_type::i_am_here && own_.peer == 0) {
    own_.peer = heard.sender;
    call(now);
  } else if (heard.type == packet_type::ready && own_.peer != 0) {
    if (!is_caller_) {
      own_.send(stamp(head(packet_type::ready, 1)));
    }
    if (!std::exchange(ready_, true)) {
      next_idle_ = now + idle_interval;
    }
  }
}

void stream::call(time_point now) {
  next_call_ = now + call_interval;
  if (ready_) {
    const auto clock_ms = static_cast<std::uint32_t>(elapsed({}, now).count());
    own_.send(stamp(head(packet_type::ping, pings_++), ping_packet(false, clock_ms)));
  } else if (is_caller_) {
    own_.send(
        stamp(own_.peer == 0 ? head(packet_type::are_you_there) : head(packet_type::ready, 1)));
  }
}

void stream::tick(time_point now) {
  if (now >= next_call_) {
    call(now);
  }
  if (ready_ && now >= next_idle_) {
    send_tracked(std::string(header_size, '\0'), now);
  }
  work_on_gaps(now);
}

std::string stream::send_tracked(std::string packet, time_point now) {
  // wfserver never asks for number 0 again, so an idle takes it.
  if (next_to_send_ == 0) {
    own_.send(stamp(head(packet_type::data, next_to_send_++)));
  }
  if (sent_.size() == packets_kept) {
    sent_.pop_front();
  }
  const auto number = next_to_send_++;
  auto datagram = stamp(head(packet_type::data, number), std::move(packet));
  sent_.push_back({.number = number, .time = now, .datagram = datagram});
  next_idle_ = now + idle_interval;
  own_.send(datagram);
  return datagram;
}

void stream::resend(std::uint16_t number, time_point now) {
  const auto found = std::ranges::find(sent_.rbegin(), sent_.rend(), number, &sent_packet::number);
  const bool is_kept = found != sent_.rend() && now - found->time <= own_.resend_limit;
  own_.count("resent");
  own_.send(is_kept ? found->datagram : stamp(head(packet_type::data, number)));
}

void stream::hang_up() const {
  if (own_.peer != 0) {
    own_.send(stamp(head(packet_type::disconnect)));
    own_.send(stamp(head(packet_type::disconnect)));
  }
}

void stream::restart_at(std::uint16_t number) {
  for (const auto& held : std::exchange(window_, {})) {
    if (!held.packet.empty()) {
      own_.deliver(held.packet);
    }
  }
  expected_ = number;
}

void stream::accept(std::uint16_t number, std::string_view packet, time_point now) {
  int ahead = static_cast<std::int16_t>(number - expected_);
  const bool has_jumped = ahead > std::ssize(window_) + longest_jump ||
                          (ahead < -longest_jump && now - last_in_window_ > restart_evidence);
  if (!std::exchange(synchronised_, true) || has_jumped) {
    if (has_jumped) {
      own_.count("resynchronised");
    }
    restart_at(number);
    ahead = 0;
  }
  const auto index = static_cast<std::size_t>(ahead);
  if (ahead < 0 || (index < window_.size() && window_[index].arrived)) {
    own_.count("duplicates");
    return;
  }
  last_in_window_ = now;
  window_.resize(std::max(window_.size(), index + 1));
  window_[index].arrived = true;
  if (packet.size() > header_size && own_.in_order) {
    window_[index].packet = packet;
  } else if (packet.size() > header_size) {
    own_.deliver(packet);
  }
  work_on_gaps(now);
}

void stream::work_on_gaps(time_point now) {
  auto number = expected_;
  for (auto& each : window_) {
    const bool is_due = !each.arrived && now >= each.ask_at;
    if (is_due && (each.asked == most_asks || window_.size() > packets_kept)) {
      each.arrived = true;
      own_.count("lost");
    } else if (is_due) {
      ++each.asked;
      each.ask_at = now + ask_interval;
      own_.send(stamp(head(packet_type::retransmit, number)));
    }
    ++number;
  }
  while (!window_.empty() && window_.front().arrived) {
    const auto packet = std::move(window_.front().packet);
    window_.pop_front();
    ++expected_;
    if (!packet.empty()) {
      own_.deliver(packet);
    }
  }
}

}  // namespace hambridge::icom_lan
