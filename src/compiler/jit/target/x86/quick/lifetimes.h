#pragma once

#include <cstdint>
#include <vector>

#include "compiler/jit/target/x86/quick/listing.h"

namespace scoria::jit::quick {

// Where a listing's registers are read and its labels stand. Positions are indices in Listing::code.
class Lifetimes {
 public:
  explicit Lifetimes(const Listing& listing);

  // The last position at which the register is needed.
  uint32_t end(Reg reg) const { return ends_[reg]; }
  // The first read at or after the position, or else end(). The positions asked for must not go down.
  uint32_t next_use(Reg reg, uint32_t position) {
    uint32_t& next = next_[reg];
    while (next < firsts_[reg + 1] && uses_[next] < position) ++next;
    return next < firsts_[reg + 1] ? uses_[next] : ends_[reg];
  }

  uint32_t position(Label label) const { return label_positions_[label]; }
  uint32_t last_jump(Label label) const { return last_jumps_[label]; }

 private:
  std::vector<uint32_t> ends_;
  std::vector<uint32_t> uses_;    // those of each register together, in order
  std::vector<uint32_t> firsts_;  // in uses_, as is next_
  std::vector<uint32_t> next_;
  std::vector<uint32_t> label_positions_;
  std::vector<uint32_t> last_jumps_;
};

}  // namespace scoria::jit::quick
