#pragma once

#include <cstdint>

#include "compiler/jit/target/x86/quick/assembler.h"
#include "compiler/jit/target/x86/quick/listing.h"

namespace scoria::jit::quick {

// Passes the listing to the assembler, with registers of the machine and the moves and spills that those need.
// Gives the size of the stack frame.
uint32_t allocate_registers(Listing& listing, Assembler& assembler);

}  // namespace scoria::jit::quick
