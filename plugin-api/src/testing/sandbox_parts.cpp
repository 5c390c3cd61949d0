#include "hambridge/testing/sandbox.hpp"

namespace hambridge::testing {

void fake_link::transmit(transmission what, completion done) {
  if (on_transmit) {
    on_transmit(std::move(what), std::move(done));
    return;
  }
  if (!refusal) {
    transmitted.push_back(what);
  }
  if (!refusal && what.perform) {
    loop_.post([this, perform = std::move(what.perform), done, before = withdrawals] {
      before == withdrawals ? perform(done) : done(failure{"cancelled", "it was withdrawn"});
    });
    return;
  }
  loop_.post([done = std::move(done), outcome = refusal] { done(outcome); });
}

void fake_link::write(std::string bytes, completion done) {
  write_if([] { return true; }, std::move(bytes), std::move(done));
}

void fake_link::write_if(std::function<bool()> wanted, std::string bytes, completion done) {
  const auto done_later = [this, done = std::move(done)](const std::optional<failure>& why) {
    loop_.post([done, why] { done(why); });
  };
  task send = [this, wanted = std::move(wanted), bytes = std::move(bytes), done_later] {
    if (!wanted()) {
      done_later(no_longer_wanted());
    } else if (on_write) {
      on_write(bytes, done_later);
    } else {
      written += bytes;
      done_later(std::nullopt);
    }
  };
  is_congested_ ? waiting_.push_back(std::move(send)) : send();
}

void fake_link::set_congested(bool is_congested) {
  is_congested_ = is_congested;
  if (!is_congested) {
    for (const auto& send : std::exchange(waiting_, {})) {
      send();
    }
  }
}

void fake_link::receive(std::string_view bytes, int channel) const {
  if (handlers_.on_data) {
    handlers_.on_data(bytes, channel);
  }
}

void fake_link::end_reception(int channel) const {
  if (handlers_.on_end) {
    handlers_.on_end(channel);
  }
}

void fake_link::set_up(bool up) {
  if (std::exchange(up_, up) != up && handlers_.on_state) {
    handlers_.on_state(up);
  }
}

std::optional<json> memory_store::get(const std::string& key) const {
  const auto found = values.find(key);
  return found == values.end() ? std::nullopt : std::make_optional(found->second);
}

std::vector<std::string> memory_store::keys(const std::string& prefix) const {
  std::vector<std::string> found;
  for (auto at = values.lower_bound(prefix); at != values.end() && at->first.starts_with(prefix);
       ++at) {
    found.push_back(at->first);
  }
  return found;
}

bool memory_store::put(const std::string& key, const json& value) {
  values[key] = value;
  return true;
}

void memory_store::when_saved(completion saved) {
  loop_.post([saved = std::move(saved), outcome = fault] { saved(outcome); });
}

}  // namespace hambridge::testing
