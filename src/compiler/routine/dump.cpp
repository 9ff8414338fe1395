#include "compiler/routine/dump.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/log.h"
#include "base/settings.h"
#include "base/text.h"
#include "compiler/ir/printer.h"

namespace scoria::routine {
namespace {

void write_file(const std::string& path, int mode, const void* data, size_t size_bytes) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW | mode, S_IRUSR | S_IWUSR);
  if (file < 0 || write(file, data, size_bytes) != static_cast<ssize_t>(size_bytes)) {
    log(LogLevel::Warn, "SCORIA_DUMP: cannot write %s: %s", path.c_str(), std::strerror(errno));
  }
  if (file >= 0) close(file);
}

// Entry points are named by the application.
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
  mkdir(folder.c_str(), S_IRWXU);
  const std::string text = ir::print(program.function);
  write_file(folder + "/" + stem + ".ir", O_TRUNC, text.data(), text.size());
  write_file(folder + "/" + stem + ".bin", O_TRUNC, code.bytes().data(), code.bytes().size());
  const std::string symbol =
      format_text("%lx %zx %s\n", reinterpret_cast<uintptr_t>(code.bytes().data()), code.bytes().size(), stem.c_str());
  // The only place where perf looks.
  write_file(format_text("/tmp/perf-%d.map", getpid()), O_APPEND, symbol.data(), symbol.size());
}

}  // namespace scoria::routine
