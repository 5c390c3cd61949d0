#include "icom_lan_side.hpp"

#include <algorithm>
#include <utility>

namespace hambridge::sim {
namespace {

namespace lan = icom_lan;

constexpr duration silent_client_limit{10'000};
constexpr std::size_t most_callers = 64;

}  // namespace

lan::radio_record icom_lan_side::record() const {
  return {.id = civ::bytes_of({0, 0, 0, 0, 0, 0, 0, 0x10, 0x80, 0, 2, 0, 0, 0, 0, 1}),
          .name = "IC-705",
          .civ_address = radio_.settings().address};
}

icom_lan_side::caller& icom_lan_side::admit(const datagram& heard, std::uint32_t id) {
  auto& made =
      callers_.emplace_back(caller{.is_civ = heard.is_civ, .port = heard.client_port, .id = id});
  const auto send = [this, &made](const std::string& bytes) {
    output_.push_back({.is_civ = made.is_civ, .client_port = made.port, .bytes = bytes});
  };
  const auto deliver = [this, &made](std::string_view packet) {
    made.is_civ ? on_civ(made, packet) : on_control(made, packet);
  };
  made.line = std::make_unique<lan::stream>(
      lan::stream::settings{.id = ++serial_,
                            .peer = id,
                            // Nothing says that a radio puts commands back in order.
                            .in_order = false,
                            .counts_from_one = true,
                            .send = send,
                            .deliver = deliver,
                            .count = [](std::string_view /*counter*/) {}},
      now_);
  return made;
}

void icom_lan_side::receive(const datagram& heard, time_point now) {
  now_ = now;
  const auto head = lan::read_header(heard.bytes);
  if (!head || head->sender == 0) {
    return;
  }
  const auto known = std::ranges::find_if(callers_, [&](const caller& each) {
    return each.is_civ == heard.is_civ && each.port == heard.client_port && each.id == head->sender;
  });
  if (known != callers_.end()) {
    if (owner_ && known->token == owner_->token) {
      owner_->last_heard = now;
    }
    known->line->receive(heard.bytes, now);
  } else if (head->type == lan::packet_type::are_you_there && callers_.size() < most_callers) {
    admit(heard, head->sender).line->receive(heard.bytes, now);
  }
}

void icom_lan_side::on_control(caller& from, std::string_view packet) {
  auto reply = lan::read_block(packet).value_or(lan::request_block{.role = lan::role::notice});
  if (std::exchange(reply.role, lan::role::reply) != lan::role::request) {
    return;
  }
  const bool is_valid = from.token != 0 && reply.token == from.token && now_ < from.token_ends;
  const bool is_owner = owner_ && owner_->token == reply.token;
  if (reply.kind == lan::kind::login && packet.size() == lan::login_size) {
    log_in(from, reply, packet);
  } else if (reply.kind == lan::kind::confirm && is_valid) {
    from.line->send_tracked(lan::capabilities_packet(reply, record()), now_);
    auto notice = lan::block_packet({.role = lan::role::notice}, lan::conninfo_size);
    lan::at::in_use.set(notice, settings.busy || owner_ ? 1 : 0);
    lan::at::user_name.set(notice, settings.busy ? "shack-pc" : "");
    lan::at::user_ip.set(notice, settings.busy ? 0xC0000203 : 0);
    from.line->send_tracked(notice, now_);
  } else if (reply.kind == lan::kind::stream && is_valid && packet.size() == lan::conninfo_size) {
    grant_streams(from, reply, packet);
  } else if (reply.kind == lan::kind::renew && settings.renewals_ignored > 0) {
    --settings.renewals_ignored;
  } else if (reply.kind == lan::kind::renew) {
    from.token_ends = is_valid ? now_ + settings.token_life : from.token_ends;
    if (is_owner && owner_) {
      owner_->token_ends = from.token_ends;
    }
    reply.result = is_valid ? 0 : lan::refused;
    from.line->send_tracked(lan::block_packet(reply), now_);
  } else if (reply.kind == lan::kind::remove) {
    if (is_owner) {
      owner_.reset();
      on_comment("The radio is free");
    }
    from.token = 0;
    from.line->send_tracked(lan::block_packet(reply), now_);
  }
}

void icom_lan_side::log_in(caller& from, lan::request_block reply, std::string_view packet) {
  const bool is_right =
      lan::at::login_user.get(packet) == lan::scramble(settings.login.user) &&
      lan::at::login_password.get(packet) == lan::scramble(settings.login.password);
  reply.token = from.token = is_right ? ++serial_ : 0;
  reply.result = is_right ? 0 : lan::wrong_password;
  from.token_ends = now_ + settings.token_life;
  auto response = lan::block_packet(reply, lan::login_response_size);
  lan::at::link_type.set(response, "FTTH");
  from.line->send_tracked(response, now_);
  on_comment(is_right ? "Login accepted" : "Login refused");
}

void icom_lan_side::grant_streams(caller& from, lan::request_block reply, std::string_view packet) {
  const auto codec = lan::at::rx_codec.get(packet);
  const bool is_mono = codec == 1 || codec == 2 || codec == 4;
  const bool is_taken = owner_ && owner_->token != from.token;
  const bool is_refused =
      settings.busy || !is_mono || (is_taken && !settings.stale_gives_port_zero);
  reply.result = is_refused ? lan::refused : 0;
  auto status = lan::block_packet(reply, lan::status_size);
  if (!is_refused && !is_taken && reply.radio_id == record().id) {
    lan::at::civ_port.set(status, settings.civ_port);
    lan::at::audio_port.set(status, settings.civ_port + 1U);
    owner_ = {.token = from.token,
              .civ_port = static_cast<std::uint16_t>(lan::at::local_civ_port.get(packet)),
              .token_ends = from.token_ends,
              .last_heard = now_};
    is_open_ = false;
    on_comment("The radio is in use");
  }
  from.line->send_tracked(status, now_);
}

// When the token ends, CI-V stops without a word, while pings and idles go on.
bool icom_lan_side::serves(const caller& who) const {
  return who.is_civ && owner_ && owner_->civ_port == who.port && now_ < owner_->token_ends;
}

void icom_lan_side::on_civ(const caller& from, std::string_view packet) {
  if (!serves(from)) {
    return;
  }
  if (const auto opening = lan::civ_payload(packet, lan::open_tag)) {
    is_open_ = opening->front() != 0 && settings.opens_ignored == 0;
    settings.opens_ignored = std::max(0, settings.opens_ignored - 1);
  } else if (const auto bytes = lan::civ_payload(packet, lan::data_tag); bytes && is_open_) {
    radio_.written(*bytes, now_);
  }
}

std::vector<datagram> icom_lan_side::step(time_point now) {
  now_ = now;
  for (const auto& bytes : radio_.step(now)) {
    for (auto& each : callers_) {
      if (is_open_ && serves(each) && each.line->ready()) {
        each.line->send_tracked(lan::civ_packet(lan::data_tag, data_counter_++, bytes), now);
      }
    }
  }
  if (now >= next_tick_) {
    next_tick_ = now + lan::stream::tick_interval;
    callers_.remove_if([now](const caller& each) {
      return each.line->hung_up() || now - each.line->last_heard() > silent_client_limit;
    });
    for (auto& each : callers_) {
      each.line->tick(now);
    }
    if (owner_ && now - owner_->last_heard > settings.stale_login) {
      owner_.reset();
    }
  }
  return std::exchange(output_, {});
}

time_point icom_lan_side::next_step() const {
  return output_.empty() ? std::min(next_tick_, radio_.next_step()) : now_;
}

void icom_lan_side::restart() {
  callers_.clear();
  owner_.reset();
  output_.clear();
}

}  // namespace hambridge::sim
