#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <boost/algorithm/hex.hpp>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "hambridge/json.hpp"

namespace hambridge::test {

using namespace std::literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

/// Checks a RapidCheck property with a fixed seed.
template <class Property>
void check_property(Property property, int runs = 200) {
  rc::detail::TestParams parameters;
  parameters.seed = 73;
  parameters.maxSuccess = runs;
  const auto outcome = rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters);
  if (!outcome.template is<rc::detail::SuccessResult>()) {
    std::ostringstream report;
    rc::detail::printResultMessage(outcome, report);
    FAIL() << report.str();
  }
}

inline std::string from_hex(const std::string& digits) {
  return boost::algorithm::unhex(digits);
}

inline std::string contents_of(const std::filesystem::path& file) {
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.str();
}

/// Other people's test vectors are read where they lie, beside the project, and may be absent.
inline std::vector<json> shared_vectors(const std::string& name) {
  std::vector<json> vectors;
  std::ifstream file("../shared/vectors/" + name);
  for (std::string line; std::getline(file, line);) {
    vectors.push_back(json::parse(line));
  }
  return vectors;
}

inline constexpr const char* no_vectors = "skipped: there are no vectors in ../shared/vectors";

class scratch_folder {
 public:
  scratch_folder() {
    std::string name = std::filesystem::temp_directory_path() / "hambridge-test-XXXXXX";
    path_ = ::mkdtemp(name.data());
  }
  ~scratch_folder() {
    std::error_code ignored;
    remove_all(path_, ignored);
  }
  scratch_folder(const scratch_folder&) = delete;
  scratch_folder& operator=(const scratch_folder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace hambridge::test
