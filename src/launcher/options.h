#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace scoria::launcher {

struct Options {
  bool help = false;
  bool version = false;
  bool doctor = false;
  std::string trace_file;
  bool profile = false;
  std::string profile_json_file;
  std::string coverage_file;
  std::string suppress_file;
  size_t shown_shaders = 10;
  std::vector<std::pair<std::string, std::string>> settings;  // variables for the driver
  std::vector<std::string> command;
};

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws UsageError.
Options parse_options(std::span<char* const> arguments);

const char* usage_text();

}  // namespace scoria::launcher
