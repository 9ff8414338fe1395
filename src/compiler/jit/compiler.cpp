#include "compiler/jit/compiler.h"

#include <array>

#include "base/error.h"
#include "base/settings.h"
#include "compiler/jit/build_id.h"
#include "platform/os/library.h"

namespace scoria::jit {
namespace {

constexpr const char* kModuleName = "libscoria_jit.so";

const void* own_address() { return reinterpret_cast<const void*>(&own_address); }

struct ModuleFile {
  std::string path;
  Hash128 build_id;
};

// Made absolute at once, as the host may change its working directory later.
ModuleFile find_module() {
  const std::string path = os::path_beside_driver(kModuleName);
  return {path, file_build_id(path)};
}

const ModuleFile& module_file() {
  static const ModuleFile* const file = new ModuleFile(find_module());
  return *file;
}

struct Module {
  CompileFunction compile = nullptr;
  std::string failure;
};

Module load_module() {
  const ModuleFile& file = module_file();
  const auto function = os::Library::load(file.path).find<CompileFunction>(kCompileFunctionName);
  if (function == nullptr) return {.failure = os::Library::last_error()};
  // The cache's keys hold the build id that was read earlier, so another build's code must not be stored under them.
  if (loaded_build_id(reinterpret_cast<const void*>(function)) != file.build_id) {
    return {.failure = file.path + " changed while the process ran"};
  }
  return {.compile = function};
}

}  // namespace

Hash128 identity() {
  static const Hash128 identity = [] {
    const std::array builds{loaded_build_id(own_address()), module_file().build_id};
    const Target target = host_target();
    return hash128(&target, sizeof target, hash128(builds.data(), sizeof builds));
  }();
  return identity;
}

std::string compile(const Request& request) {
  static const Module* const module = new Module(load_module());
  if (module->compile == nullptr) fail_unsupported("cannot load the compiler: %s", module->failure.c_str());
  std::string output;
  if (!module->compile(request, output)) fail_unsupported("the compiler failed: %s", output.c_str());
  return output;
}

}  // namespace scoria::jit
