#pragma once

#include "journal/journal.hpp"

namespace hambridge::host {

/// One owner's part of the journal's stored values.
class journal_store final : public store {
 public:
  /// With a guard, `when_saved` calls back under it.
  journal_store(journal& backing, std::string owner, std::shared_ptr<task_guard> guard = nullptr)
      : journal_(backing), owner_(std::move(owner)), guard_(std::move(guard)) {}

  [[nodiscard]] std::optional<json> get(const std::string& key) const override {
    return journal_.values().get({owner_, key});
  }
  [[nodiscard]] std::vector<std::string> keys(const std::string& prefix) const override {
    return journal_.values().keys({owner_, prefix});
  }
  bool put(const std::string& key, const json& value) override {
    return journal_.put({owner_, key}, value);
  }
  void erase(const std::string& key) override { journal_.erase({owner_, key}); }
  void when_saved(completion saved) override {
    journal_.when_saved(guard_ ? guarded(guard_, std::move(saved)) : std::move(saved));
  }

 private:
  journal& journal_;
  std::string owner_;
  std::shared_ptr<task_guard> guard_;
};

}  // namespace hambridge::host
