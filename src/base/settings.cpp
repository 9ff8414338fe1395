#include "base/settings.h"

#include <algorithm>
#include <charconv>
#include <initializer_list>
#include <string_view>
#include <vector>

#include "base/escape.h"
#include "base/platform_hooks.h"
#include "base/text.h"

namespace scoria {
namespace {

constexpr uint64_t kMaxThreads = 1024;
constexpr uint64_t kMaxTimeoutMs = 1'000'000'000'000;

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpaces = " \t\r\n";
  const size_t first = text.find_first_not_of(kSpaces);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpaces) - first + 1);
}

// Ignores the case of `text`; only in ASCII, so that the host's locale does not matter.
bool is_word(std::string_view text, std::string_view word) {
  return std::ranges::equal(text, word, [](char a, char b) { return (a >= 'A' && a <= 'Z' ? a + 32 : a) == b; });
}

class Reader {
 public:
  Reader(FunctionRef<const char*(const char*)> lookup, FunctionRef<void(const std::string&)> warn)
      : lookup_(lookup), warn_(warn) {}

  std::string_view text(const char* name) const {
    const char* value = lookup_(name);
    return value != nullptr ? trimmed(value) : std::string_view();
  }

  template <typename T>
  void choice(const char* name, T& setting, std::initializer_list<std::pair<const char*, T>> choices) const {
    const std::string_view value = text(name);
    if (value.empty()) return;
    std::string accepted;
    for (const auto& [word, meaning] : choices) {
      if (is_word(value, word)) {
        setting = meaning;
        return;
      }
      accepted += accepted.empty() ? "one of " : ", ";
      accepted += word;
    }
    refuse(name, accepted);
  }

  template <typename T>
  void number(const char* name, T& setting, uint64_t least, uint64_t most) const {
    const std::string_view value = text(name);
    if (value.empty()) return;
    uint64_t parsed = 0;
    const char* end = value.data() + value.size();
    const auto result = std::from_chars(&value.front(), end, parsed);
    if (result.ec == std::errc() && result.ptr == end && parsed >= least && parsed <= most) {
      setting = static_cast<T>(parsed);
    } else {
      refuse(name, format_text("a whole number from %lu to %lu", least, most));
    }
  }

  void refuse(const char* name, const std::string& accepted) const {
    warn_(format_text("%s=%s is ignored: it accepts %s", name, std::string(text(name)).c_str(), accepted.c_str()));
  }

 private:
  FunctionRef<const char*(const char*)> lookup_;
  FunctionRef<void(const std::string&)> warn_;
};

struct CheckName {
  const char* word;
  bool Settings::* is_on;
};

constexpr CheckName kCheckNames[] = {{"bounds", &Settings::check_bounds},
                                     {"spirv", &Settings::check_spirv},
                                     {"races", &Settings::check_races},
                                     {"hazards", &Settings::check_hazards},
                                     {"undefined", &Settings::check_undefined}};

void read_checks(const Reader& reader, Settings& settings) {
  for (std::string_view rest = reader.text("SCORIA_CHECK"); !rest.empty();) {
    const size_t end = std::min(rest.find_first_of(", \t"), rest.size());
    const std::string_view word = rest.substr(0, end);
    rest.remove_prefix(std::min(end + 1, rest.size()));
    bool is_known = word.empty() || is_word(word, "none");
    for (const CheckName& check : kCheckNames) {
      if (is_word(word, check.word) || is_word(word, "all")) is_known = settings.*check.is_on = true;
    }
    if (is_known) continue;
    std::string accepted = "a comma-separated list of ";
    for (const CheckName& check : kCheckNames) {
      settings.*check.is_on = false;
      accepted += std::string(check.word) + ", ";
    }
    return reader.refuse("SCORIA_CHECK", accepted + "all, and has no check " + quoted_text(word));
  }
}

std::string read_cache_folder(const Reader& reader) {
  if (const std::string_view folder = reader.text("SCORIA_CACHE"); !folder.empty()) {
    return is_word(folder, "off") ? std::string() : std::string(folder);
  }
  // The XDG Base Directory Specification says to ignore a relative path.
  if (const std::string_view base = reader.text("XDG_CACHE_HOME"); base.starts_with('/')) {
    return std::string(base) + "/scoria";
  }
  const std::string_view home = reader.text("HOME");
  return home.starts_with('/') ? std::string(home) + "/.cache/scoria" : std::string();
}

Settings read_environment() {
  std::vector<std::string> warnings;
  Settings read = parse_settings([](const char* name) { return environment_variable(name); },
                                 [&](const std::string& warning) { warnings.push_back(warning); });
  if (read.log_level >= LogLevel::Warn) {
    for (const std::string& warning : warnings) write_log_line(LogLevel::Warn, warning.c_str());
  }
  read.warnings = std::move(warnings);
  return read;
}

}  // namespace

Settings parse_settings(FunctionRef<const char*(const char*)> lookup, FunctionRef<void(const std::string&)> warn) {
  const Reader reader(lookup, warn);
  Settings parsed;
  reader.number("SCORIA_THREADS", parsed.threads, 1, kMaxThreads);
  reader.choice("SCORIA_AFFINITY", parsed.affinity,
                {{"process", Affinity::Process}, {"all", Affinity::All}, {"inherit", Affinity::Inherit}});
  reader.choice("SCORIA_ISA", parsed.isa, {{"native", IsaLimit::Native}, {"avx2", IsaLimit::Avx2}});
  reader.choice("SCORIA_TIER", parsed.tier,
                {{"auto", Tier::Auto},
                 {"jit", Tier::Jit},
                 {"interp", Tier::Interp},
                 {"quick", Tier::Quick},
                 {"llvm", Tier::Llvm}});
  parsed.cache_folder = read_cache_folder(reader);
  reader.number("SCORIA_TIMEOUT_MS", parsed.timeout_ms, 0, kMaxTimeoutMs);
  read_checks(reader, parsed);
  reader.choice("SCORIA_POISON", parsed.poison, {{"0", false}, {"1", true}});
  reader.choice("SCORIA_PRINTF", parsed.debug_printf, {{"0", false}, {"1", true}});
  parsed.suppress_file = reader.text("SCORIA_SUPPRESS");
  parsed.findings_file = reader.text("SCORIA_FINDINGS");
  parsed.coverage_file = reader.text("SCORIA_COVERAGE");
  parsed.trace_file = reader.text("SCORIA_TRACE");
  reader.choice("SCORIA_TRACE_DETAIL", parsed.traces_commands, {{"commands", true}, {"submits", false}});
  parsed.dump_folder = reader.text("SCORIA_DUMP");
  parsed.profile_file = reader.text("SCORIA_PROFILE");
  reader.choice("SCORIA_DEVICE_TYPE", parsed.device_type,
                {{"cpu", DeviceType::Cpu}, {"integrated", DeviceType::Integrated}, {"discrete", DeviceType::Discrete}});
  reader.choice("SCORIA_SUBGROUP_SIZE", parsed.subgroup_size, {{"16", 16U}, {"8", 8U}, {"32", 32U}});
  reader.choice(
      "SCORIA_LOG", parsed.log_level,
      {{"warn", LogLevel::Warn}, {"error", LogLevel::Error}, {"info", LogLevel::Info}, {"debug", LogLevel::Debug}});
  return parsed;
}

const Settings& settings() {
  // Never destroyed: device threads may still read it while the process exits.
  static const Settings* const instance = new Settings(read_environment());
  return *instance;
}

}  // namespace scoria
