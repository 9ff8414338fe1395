#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/function_ref.h"
#include "base/log.h"

namespace scoria {

enum class Affinity { Process, All, Inherit };
enum class IsaLimit { Native, Avx2 };
enum class Tier { Auto, Jit, Interp, Quick, Llvm };
enum class DeviceType { Cpu, Integrated, Discrete };

// The SCORIA_* environment variables; docs/settings.md describes them.
struct Settings {
  uint32_t threads = 0;  // 0: all usable cores
  Affinity affinity = Affinity::Process;
  IsaLimit isa = IsaLimit::Native;
  Tier tier = Tier::Auto;
  std::string cache_folder;     // empty: no disk cache
  uint64_t timeout_ms = 60000;  // 0: no watchdog
  bool check_bounds = false;
  bool check_spirv = false;
  bool check_races = false;
  bool check_hazards = false;
  bool check_undefined = false;
  bool poison = false;
  bool debug_printf = false;
  std::string suppress_file;
  std::string findings_file;    // not empty: a file whose name starts so is made at the first finding
  std::string coverage_file;    // not empty: every shader counts its blocks, into a file whose name starts so
  std::string trace_file;       // as given, with %p not yet replaced
  std::string profile_file;     // likewise; not empty: every shader counts its blocks
  bool traces_commands = true;  // each has a span in the trace, and runs by itself for that
  std::string dump_folder;      // not empty: compiled routines are written there
  DeviceType device_type = DeviceType::Cpu;
  uint32_t subgroup_size = 16;
  LogLevel log_level = LogLevel::Warn;
  std::vector<std::string> warnings;  // about bad values in the environment

  // Whether a check is on that has findings, as opposed to losing the device or logging.
  bool has_findings() const { return check_races || check_hazards || check_undefined; }
  // Whether shaders may have probes (runtime/probe.h).
  bool has_probes() const { return has_findings() || poison || debug_printf; }
};

// `lookup` returns a variable's text or null; `warn` is called once for each bad value.
Settings parse_settings(FunctionRef<const char*(const char*)> lookup, FunctionRef<void(const std::string&)> warn);

// The settings of this process, read from the environment on first use.
const Settings& settings();

}  // namespace scoria
