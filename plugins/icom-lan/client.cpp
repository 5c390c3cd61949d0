#include "client.hpp"

#include "hambridge/endpoint.hpp"
#include "hambridge/hex.hpp"
#include "hambridge/text.hpp"

namespace hambridge::icom_lan {
namespace {

using namespace std::chrono_literals;

constexpr auto repeat_interval = 500ms;
constexpr auto step_limit = 5s;
constexpr auto dead_link = 5s;
constexpr auto renew_interval = 30s;
constexpr auto renew_retry = 3s;
constexpr int most_renewals_missed = 3;
constexpr auto not_ready_pause = 2s;
constexpr int most_not_ready = 3;
// Longer than the second after which civ speaks by itself, so the two do not get in each other's
// way.
constexpr auto quiet_before_probe = 1500ms;
constexpr auto quiet_before_open = 2s;
constexpr auto quiet_before_reconnect = 10s;
constexpr auto refusals_before_advice = 5min;
// A command that turned up later than this could follow the unkey that was meant to undo it.
constexpr auto command_lifetime = 1s;
// Calling costs a radio nothing, and an unkey may be waiting.
constexpr auto pause_after_silence = 1s;

}  // namespace

option_table option_rows() {
  return {{.name = "host",
           .help = "Name or IPv4 address of the radio",
           .required = true,
           .check = check_host},
          {.name = "port",
           .type = option_type::integer,
           .help = "The radio's control port",
           .default_value = "50001",
           .min = 1,
           .max = 65535},
          {.name = "user",
           .type = option_type::secret,
           .help = "A network user set up in the radio",
           .required = true,
           .check = check_credential},
          {.name = "password",
           .type = option_type::secret,
           .help = "That user's password",
           .required = true,
           .check = check_credential},
          {.name = "radio", .help = "Which radio, by name, of a server that has several"},
          {.name = "civ_port",
           .type = option_type::integer,
           .help = "In place of the CI-V port that the radio names, behind a port forward",
           .min = 1,
           .max = 65535},
          {.name = "reconnect",
           .type = option_type::duration,
           .help = "Longest pause before another login after a refusal",
           .default_value = "1m",
           .min = 100,
           .max = 3'600'000}};
}

client::client(context& host, sockets& network)
    : host_(host),
      network_(network),
      port_(host.offer(*this, "")),
      login_{.user = host.options().text("user"), .password = host.options().text("password")},
      address_(to_string(endpoint_of(host.options()))),
      random_(std::random_device()()),
      delays_(1s, host.options().time("reconnect")),
      next_step_(host) {
  host_.set_health(false, "connecting to " + address_);
  connect();
}

void client::connect() {
  network_.open([this](const result<port_pair>& local) {
    if (!local) {
      leave(local.error().message, delays_.next());
      return;
    }
    it_.local = *local;
    it_.block.token_request = static_cast<std::uint16_t>(random_());
    it_.control = open_stream(channel::control, endpoint_of(host_.options()).port);
    enter(phase::calling);
    tick();
  });
}

std::unique_ptr<stream> client::open_stream(channel on, std::uint16_t port) {
  const bool is_civ = on == channel::civ;
  stream::settings made{
      .id = static_cast<std::uint32_t>(random_()) | 1U,
      .in_order = is_civ,
      .counts_from_one = !is_civ,
      .send = [this, on, port](const std::string& datagram) { network_.send(on, port, datagram); },
      .deliver = [this, is_civ](auto packet) { is_civ ? on_civ(packet) : on_control(packet); },
      .count = [this](std::string_view counter) { host_.count(counter); }};
  if (is_civ) {
    made.resend_limit = command_lifetime;
  }
  return std::make_unique<stream>(std::move(made), host_.now());
}

void client::enter(phase next) {
  it_.now_at = next;
  it_.entered = host_.now();
  it_.repeat_at = host_.now() + repeat_interval;
}

request_block client::next_block(kind what) {
  it_.block.kind = what;
  it_.block.number = it_.requests++;
  return it_.block;
}

void client::ask(phase next, std::string packet) {
  enter(next);
  it_.pending = it_.control->send_tracked(std::move(packet), host_.now());
}

void client::receive(channel on, std::string_view datagram) {
  auto* const to = on == channel::control ? it_.control.get() : it_.civ.get();
  if (to == nullptr) {
    host_.count("foreign_datagram");
    return;
  }
  to->receive(datagram, host_.now());
  if (it_.now_at == phase::calling && it_.control->ready()) {
    ask(phase::logging_in, login_packet(next_block(kind::login), login_, "hambridge"));
  } else if (it_.now_at == phase::calling_civ && it_.civ->ready()) {
    enter(phase::opening);
    send_open();
  }
}

void client::on_control(std::string_view packet) {
  const auto reply = read_block(packet);
  if (!reply) {
    host_.count("short_datagram");
    return;
  }
  // The role is not looked at: wfserver calls its login reply a request.
  const auto is = [&](kind what, std::size_t size) {
    return reply->kind == what && packet.size() == size;
  };
  if (packet.size() == conninfo_size) {
    it_.used_by = user_in_notice(packet);
  } else if (it_.now_at == phase::leaving) {
    if (is(kind::remove, token_size)) {
      next_step_.after({}, [this] { close(); });
    }
  } else if (is(kind::login, login_response_size) && it_.now_at == phase::logging_in) {
    on_login(*reply);
  } else if (packet.size() > conninfo_size && it_.now_at == phase::confirming) {
    on_capabilities(packet);
  } else if (packet.size() == status_size) {
    on_status(*reply, packet);
  } else if (is(kind::renew, token_size) && reply->result != 0) {
    leave("the radio no longer accepts our login", {});
  } else if (is(kind::renew, token_size)) {
    it_.renewals_missed = 0;
    it_.renew_at = host_.now() + renew_interval;
  }
}

void client::on_login(const request_block& reply) {
  if (reply.result == wrong_password) {
    leave("wrong user name or password: the radio refused the login",
          host_.options().time("reconnect"));
  } else if (reply.result != 0) {
    leave(fmt::format("the radio refused the login with code {:08X}", reply.result),
          delays_.next());
  } else {
    it_.block.token = reply.token;
    it_.has_token = true;
    it_.renew_at = host_.now() + renew_interval;
    ask(phase::confirming, block_packet(next_block(kind::confirm)));
  }
}

void client::on_capabilities(std::string_view packet) {
  const auto radios = read_capabilities(packet);
  const auto wanted = host_.options().text_or("radio", radios.empty() ? "" : radios.front().name);
  const auto* chosen = find_named(radios, wanted);
  if (chosen == nullptr) {
    leave(radios.empty() ? "the server has no radio"
                         : fmt::format("the server has no radio {}; {}", cite(wanted),
                                       suggest(wanted, names_of(radios))),
          delays_.next());
    return;
  }
  it_.radio = *chosen;
  request_streams();
}

void client::request_streams() {
  ask(phase::requesting,
      stream_request(next_block(kind::stream), it_.radio, login_.user, it_.local));
}

void client::on_status(const request_block& reply, std::string_view packet) {
  const auto named_port = static_cast<std::uint16_t>(at::civ_port.get(packet));
  if (reply.result == 0 && at::streams_ended.get(packet) == 1) {
    leave("the radio ended the connection", delays_.next());
  } else if (it_.now_at != phase::requesting) {
    return;  // Left over from an earlier login. The CI-V timers decide.
  } else if (reply.result != 0) {
    refused_streams(it_.used_by.empty() ? "another program has it, or an earlier login lingers"
                                        : "it is in use by " + it_.used_by);
  } else if (named_port == 0 && it_.not_ready++ < most_not_ready) {
    enter(phase::requesting);
    it_.pending.clear();
    it_.repeat_at = host_.now() + not_ready_pause;
  } else if (named_port == 0) {
    refused_streams("it names no CI-V port, as happens while an earlier login lingers");
  } else {
    refused_since_.reset();
    const auto& given = host_.options();
    it_.civ = open_stream(channel::civ, given.has("civ_port")
                                            ? static_cast<std::uint16_t>(given.integer("civ_port"))
                                            : named_port);
    enter(phase::calling_civ);
    it_.civ->tick(host_.now());
  }
}

void client::refused_streams(const std::string& detail) {
  const auto since = refused_since_.value_or(host_.now());
  refused_since_ = since;
  leave(
      fmt::format("the radio is busy: {}{}", detail,
                  host_.now() - since < refusals_before_advice
                      ? ""
                      : "; if nobody is using it, its network side has hung: switch it off and on"),
      delays_.next());
}

void client::on_civ(std::string_view packet) {
  const auto bytes = civ_payload(packet, data_tag);
  if (!bytes) {
    host_.count("malformed_datagram");
    return;
  }
  if (it_.now_at != phase::opening && it_.now_at != phase::connected) {
    return;
  }
  it_.civ_heard = host_.now();
  constexpr std::uint8_t first_controller = 0xE0;
  const auto sender = bytes->find_first_not_of('\xFE') + 1;
  if (!it_.radio_answers && sender > 0 && sender < bytes->size() &&
      byte_at(*bytes, sender) < first_controller) {
    it_.radio_answers = true;
    host_.set_health(true, "");
  }
  if (it_.now_at == phase::opening && it_.radio_answers) {
    connected();
  }
  if (it_.now_at == phase::connected) {
    port_.receive(*bytes, 0);
  }
}

void client::connected() {
  enter(phase::connected);
  delays_.reset();
  host_.count("connections");
  const auto address = it_.radio.civ_address;
  port_.set_traits({.radio_address = address == 0 ? std::nullopt : std::optional(address)});
  port_.set_up(true);
}

void client::tick() {
  next_step_.after(stream::tick_interval, [this] { tick(); });
  it_.control->tick(host_.now());
  if (it_.now_at == phase::leaving) {
    if (host_.now() >= it_.repeat_at) {
      close();
    }
    return;
  }
  if (it_.civ) {
    it_.civ->tick(host_.now());
  }
  for (const auto* each : {it_.control.get(), it_.civ.get()}) {
    if (each != nullptr && each->hung_up()) {
      leave("the radio ended the connection", delays_.next());
    } else if (each != nullptr && each->ready() && host_.now() - each->last_heard() >= dead_link) {
      leave("no answer from " + address_ + " any more", {});
    }
  }
  watch_token();
  it_.now_at == phase::connected ? watch_civ() : watch_progress();
}

void client::watch_progress() {
  const bool is_late = host_.now() - it_.entered >= step_limit;
  if (it_.now_at == phase::leaving || (!is_late && host_.now() < it_.repeat_at)) {
    return;
  }
  it_.repeat_at = host_.now() + repeat_interval;
  if (is_late && it_.now_at == phase::calling) {
    leave("no answer from " + address_ + "; is the radio on, with Network Control on?",
          pause_after_silence);
  } else if (is_late) {
    leave(it_.now_at < phase::calling_civ
              ? "no answer from " + address_ + " in the middle of the login"
              : "no answer on the CI-V port; behind a port forward, see civ_port",
          delays_.next());
  } else if (it_.now_at == phase::opening) {
    // An echo alone must do for the link, so that a radio in standby can be told to wake.
    it_.civ_heard >= it_.entered ? connected() : send_open();
  } else if (it_.now_at == phase::requesting && it_.pending.empty()) {
    request_streams();
  } else if (it_.now_at >= phase::logging_in && it_.now_at <= phase::requesting) {
    // The same bytes: a second login would make a second token.
    it_.control->send_again(it_.pending);
  }
}

void client::watch_token() {
  if (!it_.has_token || it_.now_at == phase::leaving || host_.now() < it_.renew_at) {
    return;
  }
  if (it_.renewals_missed++ == most_renewals_missed) {
    leave("no answer when renewing the login", {});
    return;
  }
  it_.renew_at = host_.now() + renew_retry;
  it_.control->send_tracked(block_packet(next_block(kind::renew)), host_.now());
}

// Pings go on when CI-V has stopped, so only CI-V bytes count.
void client::watch_civ() {
  const auto quiet = host_.now() - it_.civ_heard;
  if (!it_.radio_answers && host_.now() - it_.entered >= quiet_before_open) {
    host_.set_health(false, "logged in, but no answer to CI-V; is the radio in standby?");
  }
  if (quiet >= quiet_before_reconnect) {
    leave("CI-V has stopped, although the radio is reachable", {});
    return;
  }
  if (quiet >= quiet_before_open && host_.now() >= it_.repeat_at) {
    it_.repeat_at = host_.now() + quiet_before_open;
    host_.count("reopened");
    send_open();
  }
  if (quiet >= quiet_before_probe && host_.now() - it_.civ_sent >= quiet_before_probe) {
    send_probe();
  }
}

void client::send_open() {
  // Radios are known to take either value.
  const char value = it_.opens++ % 2 == 0 ? 5 : 4;
  it_.civ->send_tracked(civ_packet(open_tag, it_.data_counter++, {&value, 1}), host_.now());
  if (it_.now_at == phase::opening) {
    send_probe();
  }
}

void client::send_probe() {
  send_civ(std::string{'\xFE', '\xFE', static_cast<char>(it_.radio.civ_address), '\xE0', '\x19', 0,
                       '\xFD'});
}

void client::send_civ(std::string_view bytes) {
  it_.civ_sent = host_.now();
  it_.civ->send_tracked(civ_packet(data_tag, it_.data_counter++, bytes), host_.now());
}

// One frame to a packet.
void client::write(std::string bytes, completion done) {
  constexpr std::size_t most_in_packet = 1024;
  if (it_.now_at != phase::connected) {
    done(failure{"link_down", "the radio is not connected"});
    return;
  }
  for (std::string_view rest = bytes; !rest.empty();) {
    const auto size = std::min({rest.find('\xFD'), rest.size() - 1, most_in_packet - 1}) + 1;
    send_civ(rest.substr(0, size));
    rest.remove_prefix(size);
  }
  done(std::nullopt);
}

void client::stop(task stopped) {
  stopped_ = std::move(stopped);
  leave("stopped", {});
}

void client::leave(const std::string& reason, duration pause) {
  if (it_.now_at == phase::leaving) {
    return;
  }
  pause_ = pause;
  if (!stopped_) {
    host_.set_health(false, reason);
  }
  port_.set_up(false);
  if (it_.civ && it_.civ->ready()) {
    it_.civ->send_tracked(civ_packet(open_tag, it_.data_counter++, {"\0", 1}), host_.now());
  }
  if (it_.civ) {
    it_.civ->hang_up();
  }
  // It is the token's removal, not the disconnect, that frees the radio.
  if (it_.has_token) {
    ask(phase::leaving, block_packet(next_block(kind::remove)));
  } else {
    enter(phase::leaving);
    next_step_.after({}, [this] { close(); });
  }
}

void client::close() {
  if (it_.control) {
    it_.control->hang_up();
  }
  network_.close();
  it_ = {};
  if (stopped_) {
    next_step_.cancel();
    stopped_();
  } else {
    next_step_.after(pause_, [this] { connect(); });
  }
}

}  // namespace hambridge::icom_lan
