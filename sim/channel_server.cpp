#include "channel_server.hpp"

#include <boost/asio/io_context.hpp>

#include "hambridge/tcp.hpp"
#include "waiter.hpp"

namespace hambridge::sim {

void serve_channel(const channel_settings& settings, const std::string& listen) {
  using boost::asio::ip::tcp;
  constexpr std::size_t most_stations = 64;
  constexpr duration tick{20};
  waiter loop;
  boost::asio::io_context io;
  tcp::acceptor acceptor(io);
  const auto address = listen == "0" ? endpoint{.host = "127.0.0.1"} : parse_listen_address(listen);
  if (const auto problem =
          address ? start_listening(acceptor, *address, most_stations) : address.error()) {
    throw std::runtime_error("--listen: " + problem->message);
  }
  acceptor.non_blocking(true);
  say(fmt::format("Channel on {}:{}", address->host, acceptor.local_endpoint().port()));

  channel air(settings);
  std::map<int, std::shared_ptr<tcp::socket>> stations;
  std::vector<int> inputs{acceptor.native_handle()};
  while (loop.wait(inputs, air.is_quiet() ? time_point::max() : boot_clock::now() + tick)) {
    boost::system::error_code error;
    const auto client = std::make_shared<tcp::socket>(acceptor.accept(error));
    if (!error && stations.size() < most_stations) {
      client->non_blocking(true);
      const int number =
          air.join({.on_hear =
                        [client](std::string_view bytes) {
                          boost::system::error_code lost;
                          client->write_some(boost::asio::buffer(bytes), lost);
                        },
                    .on_sent = [](const std::string& text,
                                  bool collided) { say((collided ? "COLLISION " : "") + text); }});
      stations[number] = client;
      say(fmt::format("Station {} has joined", number));
    }
    inputs.resize(1);
    std::erase_if(stations, [&](const auto& each) {
      std::array<char, 4096> block{};
      const auto size = each.second->read_some(boost::asio::buffer(block), error);
      if (error && error != boost::asio::error::would_block) {
        air.leave(each.first);
        return true;
      }
      if (size > 0) {
        air.transmit(each.first, {block.data(), size}, boot_clock::now());
      }
      inputs.push_back(each.second->native_handle());
      return false;
    });
    air.step(boot_clock::now());
  }
}

}  // namespace hambridge::sim
