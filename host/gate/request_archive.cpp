#include "gate/request_archive.hpp"

#include <boost/crc.hpp>

namespace hambridge::host {
namespace {

std::string queue_key(const admitted_request& asked) {
  return fmt::format("{:016}", asked.serial);
}

std::string instance_of(const std::string& fingerprint) {
  return fingerprint.substr(0, fingerprint.find('/'));
}

}  // namespace

std::vector<admitted_request> request_archive::restore(const timeline& ages) {
  for (const auto& fingerprint : sent_.keys("")) {
    const auto age = sent_.get(fingerprint).value_or(json::object()).value("age", std::uint64_t{0});
    by_age_[instance_of(fingerprint)][age] = fingerprint;
  }
  std::vector<admitted_request> stored;
  for (const auto& key : queue_.keys("")) {
    const json saved = queue_.get(key).value_or(json::object());
    auto& asked = stored.emplace_back(decode<admitted_request>(saved));
    // Format 2 has a calendar time in place of a stamp.
    if (const auto deadline = saved.find("wall_deadline_ms"); deadline != saved.end()) {
      const wall_time since(duration(deadline->get<std::int64_t>() - asked.lifetime_ms));
      asked.since_ms = to_stored(ages.stamp_of(since, saved.value("boot", "")));
      save(asked);
    }
  }
  return stored;
}

bool request_archive::save(const admitted_request& asked) {
  return queue_.put(queue_key(asked), encode(asked));
}

void request_archive::remove(const admitted_request& asked) {
  queue_.erase(queue_key(asked));
}

void request_archive::remember(const std::string& fingerprint, const std::string& outcome) {
  forget(fingerprint);
  auto& by_age = by_age_[instance_of(fingerprint)];
  const std::uint64_t age = by_age.empty() ? 1 : by_age.rbegin()->first + 1;
  while (by_age.size() >= max_remembered) {
    sent_.erase(by_age.extract(by_age.begin()).mapped());
  }
  by_age[age] = fingerprint;
  sent_.put(fingerprint, {{"age", age}, {"outcome", outcome}});
}

void request_archive::forget(const std::string& fingerprint) {
  if (const auto entry = sent_.get(fingerprint)) {
    by_age_[instance_of(fingerprint)].erase(entry->value("age", std::uint64_t{0}));
    sent_.erase(fingerprint);
  }
}

std::optional<std::string> request_archive::outcome_of(const std::string& fingerprint) const {
  const auto entry = sent_.get(fingerprint);
  return entry ? std::optional(entry->value("outcome", "")) : std::nullopt;
}

std::string fingerprint_of(const submission& asked) {
  if (!asked.id.empty()) {
    return fmt::format("{}/id/{}", asked.target, asked.id);
  }
  const std::string text = asked.name + to_text(asked.fields);
  boost::crc_32_type digest;
  digest.process_bytes(text.data(), text.size());
  return fmt::format("{}/fields/{:08x}", asked.target, digest.checksum());
}

}  // namespace hambridge::host
