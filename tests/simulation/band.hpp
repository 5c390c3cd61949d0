#pragma once

#include "cable.hpp"
#include "hambridge/testing/sandbox.hpp"
#include "observer.hpp"

namespace hambridge::simulation {

/// One HF frequency, with the gateway's modem, two well-behaved stations, and a rude one.
class band {
 public:
  static constexpr std::array peers{"N0AAA", "N0BBB"};

  band(world& around, observer& watcher);

  /// From one of `peers`. The response is filled in when the session has ended.
  std::shared_ptr<const response> send_form(const std::string& from, const std::string& to,
                                            const std::string& subject);
  /// Without listening first.
  void send_rudely(const std::string& text) {
    begin("K1BAD", text, [] {});
  }
  static std::string rude_form(int number, const std::string& to);
  /// How many forms with that subject a peer has had.
  std::size_t copies_at(const std::string& peer, const std::string& subject);

  cable line;
  bool fades = false;

 private:
  struct signal {
    std::string text;
    task done;
    std::set<std::string> overlaps{};
    std::uint64_t number = 0;
  };

  void begin(const std::string& from, const std::string& text, const task& done);
  void begin_when_free(const std::string& from, const std::string& text, time_point latest,
                       const completion& done);
  void end(const std::string& from, bool is_whole);
  std::string as_received(std::string text, bool has_collided);

  world& world_;
  std::map<std::string, signal> on_air_;
  std::uint64_t signals_ = 0;
  std::map<std::string, std::unique_ptr<testing::sandbox>> stations_;
  std::multiset<std::pair<std::string, std::string>> received_;
};

}  // namespace hambridge::simulation
