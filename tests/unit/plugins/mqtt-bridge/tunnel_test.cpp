#include "mqtt-bridge/network/tunnel.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/read.hpp>
#include <boost/asio/write.hpp>

#include "hambridge/testing/manual_scheduler.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;

class mqtt_tunnel : public ::testing::Test {
 protected:
  mqtt_tunnel() {
    tunnel->open(listener.local_endpoint(), [this](const auto& opened) { entrance = *opened; });
    run_until([this] { return !entrance.host.empty(); });
    listener.accept(broker);
  }
  ~mqtt_tunnel() override { tunnel->close(); }

  void run_until(const std::function<bool()>& condition) {
    while (!condition()) {
      ASSERT_GT(io.run_one_for(30s), 0);
    }
  }

  tcp::socket call(const std::string& host, const std::string& then) {
    tcp::socket caller(io);
    const auto proxy = parse_endpoint(entrance.proxy.substr(std::strlen("http://")));
    caller.connect({asio::ip::make_address(proxy->host), proxy->port});
    asio::write(caller, asio::buffer("CONNECT " + host + ":1883 HTTP/1.1\r\n\r\n" + then));
    run_until([&] { return caller.available() > 0; });
    io.poll();
    return caller;
  }

  asio::io_context io;
  testing::manual_scheduler clock;
  tcp::acceptor listener{io, {asio::ip::address_v4::loopback(), 0}};
  tcp::socket broker{io};
  mqtt_bridge::tunnel_entrance entrance;
  std::shared_ptr<mqtt_bridge::tunnel> tunnel = std::make_shared<mqtt_bridge::tunnel>(
      clock, io.get_executor(), mqtt_bridge::broker_url(), nullptr);
};

TEST_F(mqtt_tunnel, carries_only_the_caller_that_knows_the_secret_and_then_takes_no_other) {
  const auto stranger = call("other.invalid", "wrong");
  const auto paho = call(entrance.host, "right");
  std::string carried(5, ' ');
  asio::async_read(broker, asio::buffer(carried), [](auto... /*outcome*/) {});
  run_until([&] { return carried.back() != ' '; });
  EXPECT_EQ(carried, "right");
  EXPECT_THROW(call(entrance.host, "again"), boost::system::system_error);
}

}  // namespace
}  // namespace hambridge::test
