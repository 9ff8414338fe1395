#include "launcher/options.h"

#include <charconv>
#include <optional>
#include <string_view>

#include "base/escape.h"
#include "base/settings.h"

namespace scoria::launcher {
namespace {

// Reads "--name value" and "--name=value".
class OptionReader {
 public:
  explicit OptionReader(std::span<char* const> arguments) : rest_(arguments) {}

  // False at the start of the program's command.
  bool next() {
    if (attached_value_) throw UsageError(name_ + " takes no value");
    if (rest_.empty() || rest_.front()[0] != '-') return false;
    const std::string_view word = take();
    const size_t equals = word.find('=');
    name_ = word.substr(0, equals);
    if (equals != std::string_view::npos) attached_value_ = word.substr(equals + 1);
    return word != "--";
  }

  const std::string& name() const { return name_; }

  std::string value() {
    std::optional<std::string> text = std::exchange(attached_value_, std::nullopt);
    if (!text && !rest_.empty() && !std::string_view(rest_.front()).starts_with("--")) text = take();
    if (!text || text->empty()) throw UsageError(name_ + " needs a value");
    return *text;
  }

  std::vector<std::string> rest() const { return {rest_.begin(), rest_.end()}; }

 private:
  const char* take() {
    const char* word = rest_.front();
    rest_ = rest_.subspan(1);
    return word;
  }

  std::span<char* const> rest_;
  std::string name_;
  std::optional<std::string> attached_value_;
};

// Checks the value with the driver's own parser, since the driver would only warn and then use its default.
void add_setting(Options& options, OptionReader& reader, const std::string& variable) {
  const std::string value = reader.value();
  parse_settings([&](const char* name) { return name == variable ? value.c_str() : nullptr; },
                 [&](const std::string& warning) {
                   throw UsageError(reader.name() + " does not take " + quoted_text(value) +
                                    warning.substr(warning.find(": it accepts")));
                 });
  options.settings.emplace_back(variable, value);
}

size_t read_count(OptionReader& reader) {
  const std::string text = reader.value();
  size_t count = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, count).ptr != end || count == 0) {
    throw UsageError(reader.name() + " does not take " + quoted_text(text) + ": it accepts a whole number from 1 up");
  }
  return count;
}

}  // namespace

Options parse_options(std::span<char* const> arguments) {
  Options options;
  OptionReader reader(arguments);
  while (reader.next()) {
    const std::string& name = reader.name();
    if (name == "--help" || name == "-h") {
      options.help = true;
    } else if (name == "--version") {
      options.version = true;
    } else if (name == "--doctor") {
      options.doctor = true;
    } else if (name == "--trace") {
      options.trace_file = reader.value();
    } else if (name == "--profile") {
      options.profile = true;
    } else if (name == "--profile-json") {
      options.profile_json_file = reader.value();
    } else if (name == "--top") {
      options.shown_shaders = read_count(reader);
    } else if (name == "--timeout") {
      add_setting(options, reader, "SCORIA_TIMEOUT_MS");
    } else if (name == "--check") {
      add_setting(options, reader, "SCORIA_CHECK");
    } else if (name == "--suppress") {
      options.suppress_file = reader.value();
    } else if (name == "--poison") {
      options.settings.emplace_back("SCORIA_POISON", "1");
    } else if (name == "--printf") {
      options.settings.emplace_back("SCORIA_PRINTF", "1");
    } else if (name == "--coverage") {
      options.coverage_file = reader.value();
    } else if (name == "--threads") {
      add_setting(options, reader, "SCORIA_THREADS");
    } else {
      throw UsageError("unknown option " + quoted_text(name));
    }
  }
  options.command = reader.rest();
  if (options.doctor && !options.command.empty()) throw UsageError("--doctor takes no program");
  if (options.command.empty() && !options.help && !options.version && !options.doctor) {
    throw UsageError("no program to run");
  }
  return options;
}

const char* usage_text() {
  return R"(Usage: scoria-run [OPTION]... -- PROGRAM [ARGUMENT]...
Runs a Vulkan program on Scoria, the CPU driver, and passes its exit status on.

  --trace FILE         write a timeline of the device's work, for Perfetto;
                       %p in FILE becomes the process id
  --profile            count what every shader executes, and print the costliest
                       shaders and their hottest blocks on standard error
  --profile-json FILE  write the counts of all shaders and blocks as JSON
  --top N              print N shaders instead of 10
  --timeout MS         lose the device when a shader runs this long; 0 for never
  --check LIST         races: find data races within a draw or dispatch;
                       hazards: find missing barriers between commands;
                       undefined: find bad indices, barriers and descriptors;
                       bounds: report out-of-range buffer accesses;
                       spirv: log what the validator finds; all: all of these
  --suppress FILE      leave out the findings that its CHECK:PATTERN lines match
  --poison             fill what Vulkan leaves undefined with 0xFF bytes
  --printf             print what shaders pass to debugPrintfEXT or printf
  --coverage FILE      write the line coverage of shaders as an LCOV tracefile
  --threads N          execute on N threads
  --doctor             run no program, but say which loader and devices one gets,
                       and whether the JIT and the cache work; status 1 if not
  -h, --help           print this text
  --version            print the version

The status is 66 if PROGRAM succeeded but a check had a finding, 125 if
scoria-run itself fails, 126 if PROGRAM cannot be run, and 127 if it is not
found.
)";
}

}  // namespace scoria::launcher
