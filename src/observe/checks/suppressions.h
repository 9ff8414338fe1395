// The file of SCORIA_SUPPRESS. scoria-run reads it too, to refuse a bad one before the program starts.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/function_ref.h"

namespace scoria::observe {

enum class Check : uint8_t { Races, Hazards, Undefined };

const char* check_name(Check check);

class Suppressions {
 public:
  Suppressions() = default;
  // Calls `complain` if the file cannot be read, and for each bad line.
  Suppressions(const std::string& path, FunctionRef<void(const std::string&)> complain);

  bool empty() const { return rules_.empty(); }
  bool matches(Check check, std::string_view name) const;

 private:
  struct Rule {
    std::optional<Check> check;  // none: all
    std::string pattern;
  };

  static std::optional<Rule> parse(std::string_view line);

  std::vector<Rule> rules_;
};

}  // namespace scoria::observe
