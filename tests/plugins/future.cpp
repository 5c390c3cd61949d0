// A plugin for an API version that does not exist. Running any of its code ends the process.

#include <cstdlib>

namespace {

__attribute__((constructor)) void on_load() {
  std::abort();
}

}  // namespace

extern "C" __attribute__((section("hambridge_api_999"))) void hambridge_describe() {
  std::abort();
}
