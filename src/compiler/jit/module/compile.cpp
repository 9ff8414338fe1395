// The compiler module's entry point, and the guards that keep LLVM from ending or disturbing the process.

#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <llvm-c/ErrorHandling.h>
#include <llvm-c/Support.h>
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>

#include <mutex>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "compiler/jit/module/link.h"
#include "compiler/jit/module/passes.h"
#include "compiler/jit/module/translate.h"
#include "compiler/jit/request.h"
#include "compiler/jit/target/machine.h"

namespace scoria::jit {
namespace {

std::string take_message(char* message) {
  std::string text = message != nullptr ? message : "";
  LLVMDisposeMessage(message);
  return text;
}

void initialise_llvm() {
  // If a handler returned, LLVM would exit.
  LLVMInstallFatalErrorHandler([](const char* reason) { throw std::runtime_error(reason); });
  throw_when_out_of_memory();
  target::initialise();
  // Effort::Minimal would otherwise choose instructions in another way than all other routines do.
  std::vector<const char*> options = {"scoria", "-fast-isel=false"};
  // The IR's order is chosen to hide latency, and sinking would also keep loaded texels in registers for long.
  options.push_back("-disable-machine-sink");
  options.insert(options.end(), target::llvm_options().begin(), target::llvm_options().end());
  LLVMParseCommandLineOptions(static_cast<int>(options.size()), options.data(), nullptr);
}

LLVMTargetMachineRef make_machine(const target::MachineDescription& wanted, Effort effort) {
  LLVMTargetRef family = nullptr;
  char* reason = nullptr;
  if (LLVMGetTargetFromTriple(wanted.triple, &family, &reason) != 0) throw std::runtime_error(take_message(reason));
  return LLVMCreateTargetMachine(family, wanted.triple, wanted.cpu, wanted.features,
                                 effort == Effort::Minimal ? LLVMCodeGenLevelNone : LLVMCodeGenLevelDefault,
                                 LLVMRelocPIC, LLVMCodeModelSmall);
}

void on_diagnostic(LLVMDiagnosticInfoRef info, void* stack_warning) {
  const LLVMDiagnosticSeverity severity = LLVMGetDiagInfoSeverity(info);
  if (severity != LLVMDSError && severity != LLVMDSWarning) return;
  const std::string text = take_message(LLVMGetDiagInfoDescription(info));
  if (severity == LLVMDSError) throw std::runtime_error(text);
  if (text.find("stack frame size") != std::string::npos) *static_cast<std::string*>(stack_warning) = text;
}

// LLVM is built without exceptions, so one that passes through it leaves its objects half changed. They are abandoned
// then, and freed only on success.
std::string compile(const Request& request) {
  const target::MachineDescription description = target::describe_machine(request.target);
  const Effort effort = choose_effort(*request.program);
  const LLVMTargetMachineRef machine = make_machine(description, effort);
  const LLVMContextRef context = LLVMContextCreate();
  std::string stack_warning;
  LLVMContextSetDiagnosticHandler(context, on_diagnostic, &stack_warning);
  const LLVMModuleRef module = LLVMModuleCreateWithNameInContext("scoria", context);
  LLVMSetTarget(module, description.triple);
  const LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(machine);
  LLVMSetModuleDataLayout(module, layout);
  LLVMDisposeTargetData(layout);

  translate(request, module);
  // LLVM trusts its input, so a fault of ours would otherwise be a crash.
  char* message = nullptr;
  const bool broken = LLVMVerifyModule(module, LLVMReturnStatusAction, &message) != 0;
  const std::string findings = take_message(message);
  const auto dispose = [&] {
    LLVMContextDispose(context);
    LLVMDisposeTargetMachine(machine);
  };
  if (broken) {
    dispose();
    throw std::runtime_error(findings);
  }

  std::string output =
      request.output == Output::LlvmIr
          ? take_message(LLVMPrintModuleToString(module))
          : run_passes(machine, module, effort, request.output == Output::Assembly ? LLVMAssemblyFile : LLVMObjectFile);
  dispose();
  if (!stack_warning.empty()) throw std::runtime_error(stack_warning);
  return request.output == Output::MachineCode ? link_object(output) : output;
}

}  // namespace

extern "C" [[gnu::visibility("default")]] bool scoria_jit_compile(const Request& request,
                                                                  std::string& output) noexcept {
  try {
    try {
      if (request.interface_version != kInterfaceVersion) throw std::runtime_error("it belongs to another build");
      static std::once_flag initialised;
      std::call_once(initialised, initialise_llvm);
      output = compile(request);
      return true;
    } catch (const std::exception& error) {
      output = error.what();
    }
  } catch (const std::exception&) {
    output.clear();
  }
  return false;
}

static_assert(std::is_same_v<decltype(&scoria_jit_compile), CompileFunction>);

// With --wrap, the module's static destructors are registered here, and so never run. LLVM's globals thus outlive
// exit(), which may come while a compile is running. NOLINTNEXTLINE(clang-diagnostic-reserved-identifier)
extern "C" int __wrap___cxa_atexit(void (*)(void*), void*, void*) { return 0; }

}  // namespace scoria::jit
