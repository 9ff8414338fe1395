#pragma once

#include <cstdint>

#include "compiler/jit/target/x86/quick/assembler.h"

namespace scoria::jit::quick {

// Writes where quick code meets the System V calling convention: the prologue at its label, the epilogue, and the two
// ways into the interpreter. Throws Error if the frame is too large for a thread's stack.
void write_frame_code(Assembler& assembler, Label prologue, uint32_t frame_bytes);

}  // namespace scoria::jit::quick
