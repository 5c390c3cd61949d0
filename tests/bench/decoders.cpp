// How fast the decoders are on clean and on noisy input.

#include <fmt/format.h>

#include <random>

#include "civ/frame.hpp"
#include "codec/body.hpp"
#include "codec/scanner.hpp"
#include "dvtext/frame.hpp"
#include "dvtext/position.hpp"
#include "dvtext/receiver.hpp"

namespace {

using namespace hambridge;
namespace sf = saamfram;

using decoder = std::function<std::size_t(std::string_view)>;

constexpr std::size_t read_size = 4096;

// The best of five, as other work on the machine can only add time.
double seconds_for(const std::function<void()>& work) {
  double best = 1e9;
  for (int run = 0; run < 5; ++run) {
    const auto began = boot_clock::now();
    work();
    best = std::min(best, std::chrono::duration<double>(boot_clock::now() - began).count());
  }
  return best;
}

std::string repeated(const std::string& unit, std::size_t size) {
  std::string all;
  while (all.size() < size) {
    all += unit;
  }
  return all;
}

std::string spoilt(std::string bytes, unsigned one_in) {
  std::mt19937 random(73);
  for (char& byte : bytes) {
    byte = random() % one_in == 0 ? static_cast<char>(random()) : byte;
  }
  return bytes;
}

template <class Feed>
std::size_t in_reads(std::string_view bytes, Feed feed) {
  std::size_t found = 0;
  for (std::size_t at = 0; at < bytes.size(); at += read_size) {
    found += feed(bytes.substr(at, read_size));
  }
  return found;
}

std::size_t decode_dv(std::string_view bytes) {
  dvtext::receiver ears;
  return in_reads(bytes, [&](auto part) { return ears.feed(part, {}).size(); });
}

std::size_t decode_civ(std::string_view bytes) {
  std::size_t frames = 0;
  civ::frame_parser parser({.on_frame = [&frames](const auto& /*heard*/) { ++frames; }});
  return in_reads(bytes, [&](auto part) {
    parser.feed(part, {});
    return std::exchange(frames, 0);
  });
}

decoder saamfram_decoder(sf::wire_format format) {
  return [format](std::string_view bytes) {
    sf::scanner reader(format);
    return in_reads(bytes, [&](auto part) { return reader.feed(part).size(); });
  };
}

std::string form_on_air(sf::wire_format format) {
  const auto pieces = sf::cut_body(
      sf::encode_body({.id = "52ED7CA9_122F7938",
                       .recipients = {"N0AAA"},
                       .fragment_size = 30,
                       .form = "ICS 213",
                       .fields = {repeated("SEND 12 COTS AND WATER TO SHELTER 4 ", 400)}}),
      30, format);
  std::string text = " N0CALL: @NET  BOS ";
  for (std::size_t index = 0; index < pieces.size(); ++index) {
    text += tagged(pieces, index, format);
  }
  return text + (format == sf::wire_format::js8 ? "/E" : "EOM") +
         " N0CALL N0CALL ACK N0AAA N0CALL: @NET EOS N0CALL ";
}

}  // namespace

int main() {
  constexpr std::size_t size = 8 << 20;
  const std::vector<std::tuple<const char*, decoder, std::string>> all{
      {"DV text", decode_dv,
       dvtext::encode_text(
           {"N0AAA", "CQCQCQ", "Net check-in, all well at the shelter on Main Street"})},
      {"DV positions", decode_dv,
       dvtext::encode_dprs("N0AAA-7>API705,DSTAR*:/010203z1230.00S/04515.00E[000/000/A=000100")},
      {"SAAMFRAM", saamfram_decoder(sf::wire_format::general),
       form_on_air(sf::wire_format::general)},
      {"SAAMFRAM, JS8", saamfram_decoder(sf::wire_format::js8), form_on_air(sf::wire_format::js8)},
      {"CI-V", decode_civ, civ::encode_frame({0xE0, 0xA4, civ::bytes_of({3, 0, 0x40, 7, 7, 0})})}};
  fmt::print(
      "| MB/s | Clean | 1 % of bytes spoilt | Random bytes | Above 50 "
      "|\n|---|---:|---:|---:|---|\n");
  for (const auto& [name, decode, unit] : all) {
    const auto clean = repeated(unit, size);
    if (decode(clean) < size / unit.size()) {
      fmt::print(stderr, "{} has not found its messages\n", name);
      return 1;
    }
    fmt::print("| {} |", name);
    double slowest = 1e9;
    for (const auto& input : {clean, spoilt(clean, 100), spoilt(clean, 1)}) {
      const double rate = static_cast<double>(input.size()) / 1e6 /
                          seconds_for([&, &decode = decode] { decode(input); });
      slowest = std::min(slowest, rate);
      fmt::print(" {:.0f} |", rate);
    }
    fmt::print(" {} |\n", slowest > 50 ? "met" : "missed");
  }
}
