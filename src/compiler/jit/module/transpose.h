// Moves data between memory order and lane order, for lanes whose addresses are all known to be good.

#pragma once

#include "compiler/jit/module/access.h"

namespace scoria::jit {

// Adjacent values of one type in each lane's memory.
struct Fields {
  Components values;
  uint32_t count = 0;

  uint32_t element_bytes() const { return element_bits(values[0][0]) / 8; }
  uint32_t size_bytes() const { return count * element_bytes(); }
};

// Reads no byte before a run's first lane or after its last.
Fields read_fields(Simd& simd, const LanePointers& pointers, Type element, uint32_t count);

// Lane after lane, so that the highest wins.
void write_fields(Simd& simd, const LanePointers& pointers, const Fields& fields);

// One part of the fields as a single vector, in the order they have in memory when the lanes are adjacent.
Value interleave(Simd& simd, const Fields& fields, uint32_t part);

}  // namespace scoria::jit
