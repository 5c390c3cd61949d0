#include <hambridge/plugin.hpp>
#include <random>

using namespace hambridge;

struct rolled {
  static constexpr event_info info{.name = "rolled", .help = "A die was rolled"};
  std::string from;
  int value = 0;
};
BOOST_DESCRIBE_STRUCT(rolled, (), (from, value))

struct roll {
  static constexpr request_info info{.name = "roll", .help = "Roll a die"};
  using result_type = rolled;
  std::string from;
  int sides = 0;
};
BOOST_DESCRIBE_STRUCT(roll, (), (from, sides))

struct dice final : plugin {
  explicit dice(context& host) : host(host) {
    host.subscribe<text_message>([this, &host](const event<text_message>& heard) {
      if (heard->to == host.station().callsign && heard->text == "ROLL") {
        const auto text = fmt::format("You rolled {}", throw_die(heard->from, 6).value);
        host.request(heard.source, send_text{.text = text, .to = heard->from});
      }
    });
    host.serve<roll>([this](const request<roll>& asked) {
      asked->sides < 2 ? asked.fail(invalid("a die has at least 2 sides"))
                       : asked.done(throw_die(asked->from, asked->sides));
    });
  }
  rolled throw_die(const std::string& from, int sides) {
    const rolled outcome{.from = from, .value = std::uniform_int_distribution(1, sides)(random)};
    host.publish(outcome);
    return outcome;
  }
  context& host;
  std::random_device random;
};

descriptor describe() {
  return {.summary = "Rolls dice",
          .events = {emits<rolled>()},
          .requests = {serves<roll>()},
          .create = construct<dice>};
}
HAMBRIDGE_PLUGIN(describe)
