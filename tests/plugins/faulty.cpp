// A plugin with messages of its own, which throws wherever it is asked to.

#include <boost/asio/post.hpp>

#include "hambridge/asio.hpp"
#include "hambridge/plugin.hpp"

namespace {

using namespace hambridge;

struct reading {
  std::string name;
  double value = 0;
};
BOOST_DESCRIBE_STRUCT(reading, (), (name, value))

struct weather {
  static constexpr event_info info{.name = "weather", .help = "Readings"};
  std::string heard_from;
  std::vector<reading> readings;
};
BOOST_DESCRIBE_STRUCT(weather, (), (heard_from, readings))

struct crash {
  static constexpr request_info info{.name = "crash", .help = "Throws"};
  using result_type = no_result;
  std::string where;
};
BOOST_DESCRIBE_STRUCT(crash, (), (where))

class faulty final : public plugin {
 public:
  explicit faulty(context& host) : later_(host) {
    host.subscribe<text_message>([&host](const event<text_message>& heard) {
      if (heard->text == "crash") {
        throw std::runtime_error("thrown in a subscriber");
      }
      host.publish(weather{.heard_from = heard->from, .readings = {{"rain_mm", 0.00002}}});
    });
    host.serve<crash>([this, &host](const request<crash>& asked) {
      const auto fail = [where = asked->where] { throw std::runtime_error("thrown in " + where); };
      if (asked->where == "timer") {
        later_.after({}, fail);
      } else if (asked->where == "asio") {
        boost::asio::post(executor_of(host), fail);
      } else if (asked->where == "keyed") {
        host.link().set_last_words("RX;");
        fail();
      } else if (asked->where == "handler") {
        fail();
      }
      asked.done();
    });
  }

 private:
  timer later_;
};

descriptor describe() {
  return {.kind = plugin_kind::protocol,
          .summary = "Misbehaves",
          .events = {emits<weather>()},
          .requests = {serves<crash>()},
          .uses = link_use{.accepts = {link_kind::stream}},
          .offers = {{.name = "dv"}, {.name = "hf", .kind = link_kind::modem}},
          .create = construct<faulty>};
}

}  // namespace

HAMBRIDGE_PLUGIN(describe)
