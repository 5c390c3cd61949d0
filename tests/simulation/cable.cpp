#include "cable.hpp"

namespace hambridge::simulation {

// When it ends, what is on its way still arrives, but nobody hears of that.
class cable::instance final : public plugin {
 public:
  instance(cable& line, context& host) : line_(line) {
    line.port_ = &host.offer(line, "");
    line.port_->set_traits(line.traits);
    line.plug(line.is_plugged_);
  }
  ~instance() override {
    line_.port_ = nullptr;
    ++line_.writes_;
  }
  instance(const instance&) = delete;
  instance& operator=(const instance&) = delete;

 private:
  cable& line_;
};

descriptor cable::transport(link_kind kind) {
  return {.kind = plugin_kind::transport,
          .offers = {{.kind = kind}},
          .create = [this](context& host) { return std::make_unique<instance>(*this, host); }};
}

void cable::plug(bool is_in) {
  is_plugged_ = is_in;
  up_since = world_.now();
  if (!is_in) {
    cancel_write();
  }
  if (port_ != nullptr) {
    port_->set_up(is_in);
    set_busy(is_busy_);
  }
}

void cable::to_gateway(std::string_view bytes) const {
  if (is_up()) {
    port_->receive(bytes, 0);
  }
}

void cable::set_busy(bool busy) {
  is_busy_ = busy;
  if (is_up()) {
    port_->set_busy(busy);
  }
}

void cable::write(std::string bytes, completion done) {
  const task complete = [this, number = ++writes_, done = std::move(done)] {
    if (number == writes_) {
      done(std::nullopt);
    }
  };
  arrival_.after(world_.between(1ms, slowest),
                 [this, bytes = std::move(bytes), written = world_.now(), complete] {
                   on_arrival(bytes, written, complete);
                 });
}

void cable::cancel_write() {
  ++writes_;
  arrival_.cancel();
  on_cancel();
}

}  // namespace hambridge::simulation
