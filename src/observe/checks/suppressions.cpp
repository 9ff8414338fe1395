#include "observe/checks/suppressions.h"

#include <algorithm>

#include "base/escape.h"
#include "base/text.h"
#include "platform/os/file.h"

namespace scoria::observe {
namespace {

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpaces = " \t\r";
  const size_t first = text.find_first_not_of(kSpaces);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpaces) - first + 1);
}

bool is_digit(char character) { return character >= '0' && character <= '9'; }

// As in ThreadSanitizer, a pattern matches any part of the name, * is any text, and ^ and $ are the ends. A number at
// the pattern's end must be whole, so that "blur.comp:1" leaves line 12 alone.
bool pattern_matches(std::string_view pattern, std::string_view name) {
  bool must_start_here = pattern.starts_with('^');
  if (must_start_here) pattern.remove_prefix(1);
  const bool must_reach_end = pattern.ends_with('$');
  if (must_reach_end) pattern.remove_suffix(1);

  for (size_t star = pattern.find('*'); star != std::string_view::npos; star = pattern.find('*')) {
    const size_t found = name.find(pattern.substr(0, star));
    if (found == std::string_view::npos || (must_start_here && found != 0)) return false;
    name.remove_prefix(found + star);
    pattern.remove_prefix(star + 1);
    must_start_here = false;
  }
  for (size_t found = name.find(pattern); found != std::string_view::npos; found = name.find(pattern, found + 1)) {
    if (must_start_here && found != 0) return false;
    const std::string_view rest = name.substr(found + pattern.size());
    if (rest.empty()) return true;
    const bool splits_number = !pattern.empty() && is_digit(pattern.back()) && is_digit(rest.front());
    if (!must_reach_end && !splits_number) return true;
  }
  return false;
}

}  // namespace

const char* check_name(Check check) {
  return check == Check::Races ? "races" : check == Check::Hazards ? "hazards" : "undefined";
}

Suppressions::Suppressions(const std::string& path, FunctionRef<void(const std::string&)> complain) {
  const std::optional<std::string> text = os::read_file(path);
  if (!text) {
    const std::string reason = os::last_error();
    complain("cannot read the suppressions in " + quoted_text(path) + ": " + reason);
    return;
  }
  std::string_view rest = *text;
  for (size_t number = 1; !rest.empty(); ++number) {
    const size_t end = std::min(rest.find('\n'), rest.size());
    const std::string_view line = trimmed(rest.substr(0, end));
    rest.remove_prefix(std::min(end + 1, rest.size()));
    if (line.empty() || line.starts_with('#')) continue;
    if (const std::optional<Rule> rule = parse(line)) {
      rules_.push_back(*rule);
    } else {
      complain(format_text("%s:%zu: %s is not CHECK:PATTERN, where CHECK is races, hazards, undefined or all",
                           printable(path).c_str(), number, quoted_text(line).c_str()));
    }
  }
}

std::optional<Suppressions::Rule> Suppressions::parse(std::string_view line) {
  const size_t colon = line.find(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const std::string_view word = trimmed(line.substr(0, colon));
  Rule rule{.pattern = std::string(trimmed(line.substr(colon + 1)))};
  for (const Check check : {Check::Races, Check::Hazards, Check::Undefined}) {
    if (word == check_name(check)) rule.check = check;
  }
  if (rule.pattern.empty() || (!rule.check && word != "all")) return std::nullopt;
  return rule;
}

bool Suppressions::matches(Check check, std::string_view name) const {
  return std::ranges::any_of(rules_, [&](const Rule& rule) {
    return rule.check.value_or(check) == check && pattern_matches(rule.pattern, name);
  });
}

}  // namespace scoria::observe
