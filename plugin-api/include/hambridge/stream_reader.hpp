#pragma once

#include <array>
#include <boost/asio/buffer.hpp>
#include <boost/system/error_code.hpp>
#include <functional>

#include "hambridge/link.hpp"

namespace hambridge {

/// The read loop of a transport: passes on what an Asio stream receives, and can pause.
template <class Stream>
class stream_reader {
 public:
  using end_handler = std::function<void(boost::system::error_code)>;

  using data_handler = std::function<void(std::string_view)>;

  stream_reader(Stream& stream, data_handler on_data, end_handler on_end)
      : stream_(stream), on_data_(std::move(on_data)), on_end_(std::move(on_end)) {}
  stream_reader(Stream& stream, link_port& port, end_handler on_end)
      : stream_reader(
            stream, [&port](std::string_view bytes) { port.receive(bytes, 0); },
            std::move(on_end)) {}

  /// Call once the stream is open.
  void start() {
    open_ = true;
    read();
  }

  /// Call when the stream is closed. A read that is still pending is ignored.
  void stop() {
    open_ = reading_ = false;
    ++opening_;
  }

  void pause(bool paused) {
    paused_ = paused;
    read();
  }

 private:
  void read() {
    if (!open_ || paused_ || std::exchange(reading_, true)) {
      return;
    }
    stream_.async_read_some(
        boost::asio::buffer(block_),
        [this, opening = opening_](boost::system::error_code error, std::size_t size) {
          if (opening != opening_) {
            return;
          }
          reading_ = false;
          if (error) {
            on_end_(error);
            return;
          }
          on_data_({block_.data(), size});
          read();
        });
  }

  Stream& stream_;
  data_handler on_data_;
  end_handler on_end_;
  std::array<char, 8192> block_{};
  std::uint64_t opening_ = 0;
  bool open_ = false;
  bool paused_ = false;
  bool reading_ = false;
};

}  // namespace hambridge
