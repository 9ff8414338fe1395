// The only file that needs LLVM's C++ interface: the C one runs passes only through a builder that links them all in.

#include "compiler/jit/module/passes.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Analysis/TargetTransformInfo.h>
#include <llvm/CodeGen/Passes.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/PassInfo.h>
#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/raw_ostream.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils.h>

#include <new>
#include <stdexcept>

namespace scoria::jit {
namespace {

// The code generator adds its own passes, and LLVM's options for leaving one out hold for the whole process.
class Passes : public llvm::legacy::PassManager {
 public:
  explicit Passes(Effort effort) : effort_(effort) {}

  void add(llvm::Pass* pass) override {
    const llvm::PassInfo* const info = llvm::Pass::lookupPassInfo(pass->getPassID());
    const llvm::StringRef name = info != nullptr ? info->getPassArgument() : "";
    if (effort_ == Effort::ManyLoops && (name == "loop-reduce" || name == "canon-freeze")) {
      delete pass;
    } else {
      PassManager::add(pass);
    }
  }

 private:
  Effort effort_;
};

}  // namespace

// Few passes, as the program is simplified already. InstCombine in particular would undo the choice of masks.
std::string run_passes(LLVMTargetMachineRef machine, LLVMModuleRef module, Effort effort,
                       LLVMCodeGenFileType file_type) {
  auto& target = *reinterpret_cast<llvm::TargetMachine*>(machine);
  llvm::SmallString<0> output;
  llvm::raw_svector_ostream stream(output);

  // After a failure the passes are in no state to be destroyed, so they are freed on success only.
  auto* passes = new Passes(effort);
  passes->add(llvm::createTargetTransformInfoWrapperPass(target.getTargetIRAnalysis()));
  passes->add(llvm::createUnreachableBlockEliminationPass());
  passes->add(llvm::createPromoteMemoryToRegisterPass());
  // First, or a rare path's own copy of a calculation would be merged with the one that nothing else uses.
  passes->add(llvm::createDeadCodeEliminationPass());
  passes->add(llvm::createEarlyCSEPass());
  passes->add(llvm::createDeadCodeEliminationPass());
  if (effort != Effort::Minimal) passes->add(llvm::createLICMPass());
  const auto type =
      file_type == LLVMAssemblyFile ? llvm::CodeGenFileType::AssemblyFile : llvm::CodeGenFileType::ObjectFile;
  if (target.addPassesToEmitFile(*passes, stream, nullptr, type)) throw std::runtime_error("LLVM cannot emit code");
  passes->run(*llvm::unwrap(module));
  delete passes;
  return std::string(output.str());
}

void throw_when_out_of_memory() {
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
}

}  // namespace scoria::jit
