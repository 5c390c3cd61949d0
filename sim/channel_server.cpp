#include "channel_server.hpp"

#include <boost/asio/io_context.hpp>

#include "hambridge/tcp.hpp"
#include "waiter.hpp"

namespace hambridge::sim {

void serve_channel(const channel_settings& settings, const std::vector<std::string>& places) {
  using boost::asio::ip::tcp;
  constexpr std::size_t most_stations = 64;
  constexpr duration tick{20};
  waiter loop;
  boost::asio::io_context io;
  std::vector<tcp::acceptor> acceptors;
  std::vector<int> inputs;
  for (const auto& listen : places) {
    auto& acceptor = acceptors.emplace_back(io);
    const auto address =
        listen == "0" ? endpoint{.host = "127.0.0.1"} : parse_listen_address(listen);
    if (const auto problem =
            address ? start_listening(acceptor, *address, most_stations) : address.error()) {
      throw std::runtime_error("--listen: " + problem->message);
    }
    acceptor.non_blocking(true);
    inputs.push_back(acceptor.native_handle());
    say(fmt::format("Channel on {}:{}", address->host, acceptor.local_endpoint().port()));
  }

  channel air(settings);
  std::map<int, std::shared_ptr<tcp::socket>> stations;
  while (loop.wait(inputs, air.is_quiet() ? time_point::max() : boot_clock::now() + tick)) {
    boost::system::error_code error;
    for (std::size_t place = 0; place < acceptors.size(); ++place) {
      const auto client = std::make_shared<tcp::socket>(acceptors[place].accept(error));
      if (error || stations.size() >= most_stations) {
        continue;
      }
      client->non_blocking(true);
      const int number =
          air.join({.on_hear =
                        [client](std::string_view bytes) {
                          boost::system::error_code lost;
                          client->write_some(boost::asio::buffer(bytes), lost);
                        },
                    .on_sent = [](const std::string& text,
                                  bool collided) { say((collided ? "COLLISION " : "") + text); }},
                   static_cast<int>(place));
      stations[number] = client;
      say(fmt::format("Station {} has joined", number));
    }
    inputs.resize(acceptors.size());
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
