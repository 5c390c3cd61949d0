#include "ptt_commands.hpp"

namespace hambridge::civ {
namespace {

constexpr std::string_view read_ptt{"\x1C\x00", 2};
constexpr std::string_view ptt_off{"\x1C\x00\x00", 3};
// A command that was never answered may still be on its way, and arrive after the unkey.
constexpr duration longest_detour{3000};
constexpr int unreadable_limit = 3;

}  // namespace

ptt_command ptt_command_in(std::string_view body) {
  if (!body.starts_with(read_ptt) || body == read_ptt) {
    return ptt_command::none;
  }
  return body == ptt_off ? ptt_command::unkey : ptt_command::key;
}

ptt_commands::ptt_commands(context& host, command_queue& queue)
    : host_(host), queue_(queue), keeper_(host, [this](const completion& done) { unkey(done); }) {}

std::string ptt_commands::unkey_frame() const {
  return encode_frame({.to = queue_.radio().value_or(broadcast),
                       .from = queue_.controller(),
                       .body = std::string(ptt_off)});
}

void ptt_commands::key(std::optional<std::uint64_t> cause, std::string body, completion done) {
  if (!queue_.radio()) {
    done(no_radio_yet());
    return;
  }
  const auto send = [this, body = std::move(body)](const completion& sent) {
    send_key({.body = body, .done = [sent](const auto& answer) { sent(failure_of(answer)); }});
  };
  keeper_.key({.content = "PTT", .cause = cause, .send = send}, unkey_frame(), std::move(done));
}

void ptt_commands::key_for_macro(command keying) {
  keeper_.adopt(unkey_frame());
  send_key(std::move(keying));
}

void ptt_commands::send_key(command keying) {
  keying.effect = effect::setting;
  keying.wanted = [this] { return keeper_.holds(); };
  keying.done = [this, done = std::move(keying.done)](const result<std::string>& answer) {
    if (!answer && answer.error().code == "no_answer") {
      in_doubt_until_ = host_.now() + longest_detour;
    }
    if (answer) {
      queue_.add({.body = std::string(read_ptt)});  // For the state.
    }
    done(answer);
  };
  queue_.add(std::move(keying));
}

// FB proves little, as it may be an earlier command's. Reading PTT back does.
void ptt_commands::unkey(const completion& done) {
  const auto read_back = [this, done](const result<std::string>& verdict) {
    if (!verdict && verdict.error().code != "refused") {
      done(verdict.error());
      return;
    }
    queue_.add_urgent({.body = std::string(read_ptt),
                       .done = [this, done](const auto& reading) { done(judge(reading)); }});
  };
  queue_.add_urgent({.body = std::string(ptt_off), .effect = effect::setting, .done = read_back});
}

std::optional<failure> ptt_commands::judge(const result<std::string>& reading) {
  // A radio in standby, or one that cannot report PTT, will never say more than this.
  unreadable_ = !reading && reading.error().code == "refused" ? unreadable_ + 1 : 0;
  if (!reading && unreadable_ < unreadable_limit) {
    return reading.error();
  }
  if (reading && *reading != ptt_off) {
    return failure{"keyed", "the radio still transmits"};
  }
  if (host_.now() < in_doubt_until_) {
    return failure{"keyed", "the command that keys it may still be on its way"};
  }
  unreadable_ = 0;
  return std::nullopt;
}

}  // namespace hambridge::civ
