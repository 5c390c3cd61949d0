#include <set>

#include "civ/protocol.hpp"
#include "civ/values.hpp"
#include "plugins/lan_rig.hpp"

namespace hambridge::test {
namespace {

// civ over icom-lan over a bad network, and a user who keeps asking.
class long_day : public ::testing::Test {
 protected:
  static constexpr duration ptt_timeout = 20s;

  long_day() {
    rig.inward.settings =
        rig.outward.settings = {.loss = 0.2, .reordering = 0.1, .stall_every = 7min};
    box.radio.set_up(false);
    box.radio.on_write = [this](std::string bytes, completion done) {
      rig.port().driver->write(std::move(bytes), std::move(done));
    };
    // By way of the loop, as the host does it.
    rig.port().on_data = [this](std::string_view bytes) {
      box.post([this, bytes = std::string(bytes)] { box.radio.receive(bytes); });
    };
    rig.port().on_state = [this](bool up) {
      box.radio.modem = rig.port().traits;
      box.post([this, up] { box.radio.set_up(up); });
    };
    rig.radio.on_executed = [this](std::string_view body) {
      keyings += body == "\x1C\x00\x01"sv ? 1 : 0;
      if (body.front() == 0x05 && !frequencies.emplace(body).second) {
        ADD_FAILURE() << "executed twice: " << to_hex(body);
      }
    };
    box.start();
    rig.start();
  }

  void act(int second) {
    const auto dice = random() % 3600;
    if (dice < 600) {
      sets.emplace(7'000'000 + second, box.ask("set", {{"frequency_hz", 7'000'000 + second}}));
    } else if (dice < 700) {
      keys_asked += dice < 660 ? 1 : 0;
      others.push_back(box.ask("ptt", {{"on", dice < 660}}));
    } else if (dice < 704) {
      ++restarts;
      rig.side.restart();  // At times only its network side, which leaves it keyed.
      dice % 2 == 0 ? rig.radio.power_cycle() : void();
    }
  }

  lan_rig rig;
  testing::sandbox box{
      civ::describe(), {{"ptt_timeout", "20s"}, {"poll", "5s"}}, {}, rig.lan.clock_owner};
  std::mt19937 random{73};
  std::set<std::string, std::less<>> frequencies;
  std::map<std::int64_t, std::shared_ptr<const response>> sets;
  std::vector<std::shared_ptr<const response>> others;
  int keys_asked = 0;
  int keyings = 0;
  int restarts = 0;
};

TEST_F(long_day, nothing_is_done_twice_unanswered_or_left_keyed) {
  duration keyed_while_reachable{};
  duration longest{};
  for (int second = 0; second < 24 * 3600; ++second) {
    const int keyings_before = keyings;
    act(second);
    rig.clock.advance(1s);
    const bool is_same_keying = rig.radio.keyed() && keyings == keyings_before;
    keyed_while_reachable = is_same_keying ? keyed_while_reachable + (rig.port().up ? 1s : 0s) : 0s;
    longest = std::max(longest, keyed_while_reachable);
    box.events.clear();
  }
  rig.clock.advance(5min);

  int done = 0;
  for (const auto& [hz, answer] : sets) {
    ASSERT_NE(answer->status, request_status::queued);
    if (answer->status == request_status::done) {
      ++done;
      EXPECT_TRUE(frequencies.contains("\x05" + civ::write_frequency(hz)))
          << "falsely done: " << hz;
    }
  }
  EXPECT_EQ(std::ranges::count(others, request_status::queued, &response::status), 0);
  EXPECT_FALSE(rig.radio.keyed());
  // A link counts as up for five seconds after it has died, and a stall lasts two.
  EXPECT_LE(longest, ptt_timeout + 10s);
  EXPECT_LE(keyings, keys_asked);
  EXPECT_GT(keyings, 500);
  EXPECT_GT(done, std::ssize(sets) * 8 / 10);
  fmt::print("{} of {} sets done, {} keyings, longest {}, {} restarts, {} connections\n", done,
             sets.size(), keyings, format_duration(longest), restarts,
             rig.lan.counters["connections"]);
}

}  // namespace
}  // namespace hambridge::test
