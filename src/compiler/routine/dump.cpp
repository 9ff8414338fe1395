#include "compiler/routine/dump.h"

#include <string_view>

#include "base/log.h"
#include "base/settings.h"
#include "base/text.h"
#include "compiler/ir/printer.h"
#include "platform/os/file.h"
#include "platform/os/folder.h"
#include "platform/os/process.h"

namespace scoria::routine {
namespace {

constexpr os::WriteOptions kReplace = {.truncate = true, .is_private = true};
constexpr os::WriteOptions kAppend = {.append = true, .is_private = true};

void write_file(const std::string& path, os::WriteOptions options, std::string_view bytes) {
  const os::File file = os::File::open_to_write(path, options);
  if (!file || !file.write(bytes))
    log(LogLevel::Warn, "SCORIA_DUMP: cannot write %s: %s", path.c_str(), os::last_error());
}

// The name holds that of the shader's entry point, which may be any text.
std::string as_file_name(std::string name) {
  constexpr size_t kMaxLength = 64;
  if (name.size() > kMaxLength) name.resize(kMaxLength);
  for (char& c : name) {
    if (!((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9'))) c = '_';
  }
  return name;
}

}  // namespace

void dump_routine(const std::string& name, Hash128 key, const ir::Program& program, const jit::MachineCode& code) {
  const std::string stem = format_text("%s-%08x", as_file_name(name).c_str(), static_cast<uint32_t>(key.low));
  const std::string& folder = settings().dump_folder;
  os::make_folder(folder);
  write_file(folder + "/" + stem + ".scalar", kReplace, program.scalar_text);
  write_file(folder + "/" + stem + ".ir", kReplace, ir::print(program));
  write_file(folder + "/" + stem + ".bin", kReplace,
             {reinterpret_cast<const char*>(code.bytes().data()), code.bytes().size()});
  const std::string symbol =
      format_text("%lx %zx %s\n", reinterpret_cast<uintptr_t>(code.bytes().data()), code.bytes().size(), stem.c_str());
  // The only place where perf looks.
  write_file(format_text("/tmp/perf-%d.map", os::process_id()), kAppend, symbol);
}

}  // namespace scoria::routine
