#include "hambridge/plugin.hpp"

#include <boost/asio/write.hpp>

#include "hambridge/asio.hpp"
#include "hambridge/backoff.hpp"
#include "hambridge/stream_reader.hpp"
#include "hambridge/tcp.hpp"

namespace hambridge::tcp_link {
namespace {

using namespace std::chrono_literals;
using boost::asio::ip::tcp;
using boost::system::error_code;

endpoint address_from(const options& given) {
  if (given.has("listen")) {
    return *parse_listen_address(given.text("listen"));
  }
  return {.host = given.text_or("host", "127.0.0.1"),
          .port = static_cast<std::uint16_t>(given.integer("port"))};
}

class tcp_transport final : public plugin, link_driver {
 public:
  explicit tcp_transport(context& host)
      : host_(host),
        is_server_(host.options().has("listen")),
        address_(address_from(host.options())),
        link_(host.offer(*this, "")),
        socket_(executor_of(host)),
        acceptor_(executor_of(host)),
        connector_(host, socket_),
        reader_(socket_, link_, [this](error_code error) { lost(error); }),
        delays_(250ms, host.options().time("reconnect")),
        retry_(host) {
    host_.set_health(false, is_server_ ? waiting_reason() : "connecting to " + to_string(address_));
    find_peer();
  }

 private:
  [[nodiscard]] std::string waiting_reason() const {
    return "waiting for a client on " + to_string(address_);
  }

  void find_peer() {
    const auto then = [this](const std::optional<failure>& problem) {
      problem ? retry(problem->message) : connected();
    };
    if (!is_server_) {
      connector_.connect(address_, then);
      return;
    }
    if (const auto problem =
            acceptor_.is_open() ? std::nullopt : start_listening(acceptor_, address_, 1)) {
      retry(problem->message);
      return;
    }
    // One client at a time. The next waits its turn, so it cannot push the radio off the link.
    host_.set_health(false, waiting_reason());
    acceptor_.async_accept(socket_, [then](error_code error) {
      then(error ? std::optional(failure{"", "cannot accept a client: " + error.message()})
                 : std::nullopt);
    });
  }

  void retry(const std::string& reason) {
    host_.set_health(false, reason);
    retry_.after(delays_.next(), [this] { find_peer(); });
  }

  void connected() {
    tune_socket(socket_, host_.options().time("keep_alive"));
    since_ = host_.now();
    host_.count("connections");
    host_.set_health(
        true, (is_server_ ? "a client is connected on " : "connected to ") + to_string(address_));
    link_.set_up(true);
    reader_.start();
  }

  void lost(error_code why) {
    reader_.stop();
    ++connection_;
    error_code ignored;
    socket_.close(ignored);
    link_.set_up(false);
    if (is_server_) {
      find_peer();
      return;
    }
    // A peer that accepts and hangs up at once must not be hammered.
    if (host_.now() - since_ > 5s) {
      delays_.reset();
    }
    retry(fmt::format("lost the connection to {}: {}", to_string(address_),
                      why == boost::asio::error::eof ? "closed by the peer" : why.message()));
  }

  void write(std::string bytes, completion done) override {
    sending_ = std::move(bytes);
    boost::asio::async_write(
        socket_, boost::asio::buffer(sending_),
        [this, connection = connection_, done = std::move(done)](error_code error, std::size_t) {
          if (connection == connection_) {
            sending_.clear();
            error ? lost(error) : done(std::nullopt);
          }
        });
  }

  // A reset is the only way to take back what the kernel has accepted.
  void cancel_write() override {
    if (socket_.is_open() && !sending_.empty()) {
      error_code ignored;
      socket_.set_option(tcp::socket::linger(true, 0), ignored);
      lost(boost::asio::error::operation_aborted);
    }
  }

  void pause_reading(bool paused) override { reader_.pause(paused); }

  context& host_;
  bool is_server_;
  endpoint address_;
  link_port& link_;
  tcp::socket socket_;
  tcp::acceptor acceptor_;
  tcp_connector connector_;
  stream_reader<tcp::socket> reader_;
  std::string sending_;
  std::uint64_t connection_ = 0;
  time_point since_;
  backoff delays_;
  timer retry_;
};

std::vector<option_problem> check(const options& given, const station_settings& /*station*/) {
  if (given.has("listen") && (given.has("host") || given.has("port"))) {
    return {
        {"listen", "give either 'listen' (a server) or 'host' and 'port' (a client), not both"}};
  }
  if (!given.has("listen") && !given.has("port")) {
    return {
        {"port", "it is missing; give 'host' and 'port' for a client, or 'listen' for a server"}};
  }
  return {};
}

descriptor describe() {
  return {.kind = plugin_kind::transport,
          .summary = "A TCP connection, as a client or a server",
          .options = {{.name = "host",
                       .help = "Client: the peer's name or address; 127.0.0.1 if left out",
                       .check = check_host},
                      {.name = "port",
                       .type = option_type::integer,
                       .help = "Client: the peer's port",
                       .min = 1,
                       .max = 65535},
                      {.name = "listen",
                       .help = "Server: address:port to listen on, or a port alone for 127.0.0.1",
                       .check = problem_of<parse_listen_address>},
                      {.name = "keep_alive",
                       .type = option_type::duration,
                       .help = "Silence after which the peer is probed",
                       .default_value = "20s",
                       .min = 1000,
                       .max = 3'600'000},
                      {.name = "reconnect",
                       .type = option_type::duration,
                       .help = "Longest wait between attempts to connect",
                       .default_value = "5s",
                       .min = 50}},
          .offers = {{}},
          .check = check,
          .create = construct<tcp_transport>};
}

}  // namespace
}  // namespace hambridge::tcp_link

HAMBRIDGE_PLUGIN(hambridge::tcp_link::describe)
