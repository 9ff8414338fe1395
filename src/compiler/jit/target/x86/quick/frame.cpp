#include "compiler/jit/target/x86/quick/frame.h"

#include <algorithm>
#include <cstddef>

#include "base/error.h"
#include "compiler/jit/target/quick.h"

namespace scoria::jit::quick {
namespace {

using target::QuickCall;

constexpr uint32_t kMaxFrameBytes = 512U << 10;
constexpr uint32_t kPageBytes = 4096;
constexpr int32_t kWordBytes = 8;
constexpr Physical kCalleeSaved[] = {kRbx, kRbp, 12, 13, 14, 15};
constexpr Physical kCallerSaved[] = {1, 2, kRsi, kRdi, 8, 9, 10, 11};

void vzeroupper(Assembler& assembler) { assembler.bytes({0xC5, 0xF8, 0x77}); }
void ret(Assembler& assembler) { assembler.bytes({0xC3}); }
void move_stack(Assembler& assembler, int32_t bytes) { assembler.with_memory(x86::kLea.wide(), kRsp, kRsp, bytes); }

void write_prologue(Assembler& assembler, uint32_t frame_bytes) {
  assembler.move(kRax, kRsp);
  move_stack(assembler, -static_cast<int32_t>(sizeof kCalleeSaved) * kWordBytes);
  int32_t offset = 0;
  for (const Physical reg : kCalleeSaved) assembler.store(reg, kRax, offset -= kWordBytes, kWordBytes);
  assembler.with_register(x86::kAndImmediate.wide(), kNoPhysical, kRsp, -static_cast<int32_t>(kVectorBytes));
  // A store to each page in turn, so that the stack's guard page cannot be skipped.
  for (uint32_t left = frame_bytes; left != 0;) {
    const uint32_t step = std::min(left, kPageBytes / 2);
    move_stack(assembler, -static_cast<int32_t>(step));
    assembler.store(kRax, kRsp, frame::kCallersStack, kWordBytes);
    left -= step;
  }
  assembler.store(kRdi, kRsp, frame::kCall, kWordBytes);
  assembler.load(kRax, kRdi, offsetof(QuickCall, arguments), kWordBytes);
  assembler.store(kRax, kRsp, frame::kArguments, kWordBytes);
  assembler.load(kRax, kRdi, offsetof(QuickCall, context), kWordBytes);
  assembler.store(kRax, kRsp, frame::kContext, kWordBytes);
  assembler.load(kFixed[kState], kRdi, offsetof(QuickCall, state), kWordBytes);
  assembler.load(kFixed[kFuel], kRdi, offsetof(QuickCall, fuel), kWordBytes);
  assembler.with_memory(x86::kJmpIndirect, kNoPhysical, kRdi, offsetof(QuickCall, start));
}

void write_epilogue(Assembler& assembler) {
  assembler.load(kRdi, kRsp, frame::kCall, kWordBytes);
  assembler.store(kFixed[kFuel], kRdi, offsetof(QuickCall, fuel), kWordBytes);
  assembler.load(kRsi, kRsp, frame::kCallersStack, kWordBytes);
  int32_t offset = 0;
  for (const Physical reg : kCalleeSaved) assembler.load(reg, kRsi, offset -= kWordBytes, kWordBytes);
  assembler.move(kRsp, kRsi);
  vzeroupper(assembler);
  ret(assembler);
}

// `depth` bytes lie between the stack pointer and the frame.
void pass_to_interpreter(Assembler& assembler, int32_t depth, Opcode transfer) {
  vzeroupper(assembler);
  assembler.load(kRdi, kRsp, depth + frame::kCall, kWordBytes);
  assembler.move(kRsi, kFixed[kScratch]);
  assembler.with_memory(transfer, kNoPhysical, kRdi, offsetof(QuickCall, interpret));
}

void write_call_keeping_registers(Assembler& assembler) {
  // With the return address, a multiple of the vectors' size.
  constexpr int32_t kSavedBytes = 16 * kVectorBytes + sizeof kCallerSaved * kWordBytes + 24;
  const auto for_each_saved = [&](auto transfer) {
    int32_t offset = 0;
    for (Physical reg = kFirstYmm; reg < kPhysicalCount; ++reg, offset += kVectorBytes) {
      (assembler.*transfer)(reg, kRsp, offset, kVectorBytes);
    }
    for (const Physical reg : kCallerSaved) {
      (assembler.*transfer)(reg, kRsp, offset, kWordBytes);
      offset += kWordBytes;
    }
  };
  move_stack(assembler, -kSavedBytes);
  for_each_saved(&Assembler::store);
  pass_to_interpreter(assembler, kSavedBytes + kWordBytes, x86::kCallIndirect);
  for_each_saved(&Assembler::load);
  move_stack(assembler, kSavedBytes);
  ret(assembler);
}

}  // namespace

void write_frame_code(Assembler& assembler, Label prologue, uint32_t frame_bytes) {
  if (frame_bytes > kMaxFrameBytes) fail_unsupported("it needs more than %u KiB of stack", kMaxFrameBytes >> 10);
  assembler.bind(prologue, true);
  write_prologue(assembler, frame_bytes);
  assembler.bind(kEpilogue, true);
  write_epilogue(assembler);
  assembler.bind(kInterpret, true);
  pass_to_interpreter(assembler, kWordBytes, x86::kJmpIndirect);
  assembler.bind(kInterpretKeepingRegisters, true);
  write_call_keeping_registers(assembler);
}

}  // namespace scoria::jit::quick
