#include "compiler/jit/target/x86/quick/lifetimes.h"

#include <algorithm>
#include <numeric>

namespace scoria::jit::quick {

Lifetimes::Lifetimes(const Listing& listing)
    : ends_(listing.registers.size()),
      firsts_(listing.registers.size() + 1),
      label_positions_(listing.labels.size()),
      last_jumps_(listing.labels.size()) {
  const auto size = static_cast<uint32_t>(listing.code.size());
  for (uint32_t position = 0; position < size; ++position) {
    const Instruction& instruction = listing.code[position];
    if (instruction.kind == Kind::Bind) label_positions_[instruction.immediate] = position;
    if (instruction.kind == Kind::Jump) last_jumps_[instruction.immediate] = position;
    ends_[instruction.result] = position;
    for (const Reg source : instruction.sources) {
      if (source < kFirstVirtual) continue;
      ends_[source] = position;
      ++firsts_[source];
    }
  }
  for (Reg reg = kFirstVirtual; reg < ends_.size(); ++reg) {
    ends_[reg] = std::max(ends_[reg], listing.registers[reg].needed_until);
  }

  // Filling each list from its end leaves firsts_ at its start.
  std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  uses_.resize(firsts_.back());
  for (uint32_t position = size; position-- > 0;) {
    for (const Reg source : listing.code[position].sources) {
      if (source >= kFirstVirtual) uses_[--firsts_[source]] = position;
    }
  }
  next_ = firsts_;
}

}  // namespace scoria::jit::quick
