#include <algorithm>

#include "compiler/interp/step.h"
#include "platform/simd/sign_bits.h"

namespace scoria::interp {
namespace {

template <bool kAny>
const Step* ballot(const Step* step, Machine& machine) {
  const auto* mask = machine.in<uint32_t>(step->operands[0]);
  uint32_t bits = 0;
  for (uint32_t lane = 0; lane < machine.lanes; lane += kChunkLanes) {
    bits |= simd::sign_bits8(mask + lane) << lane;
  }
  *machine.out<uint32_t>(step->result) = kAny && bits != 0 ? ~0U : bits;
  return step + 1;
}

template <typename T>
const Step* read_lane(const Step* step, Machine& machine) {
  const uint32_t lane = *machine.in<uint32_t>(step->operands[1]) & (machine.lanes - 1);
  *machine.out<T>(step->result) = machine.in<T>(step->operands[0])[lane];
  return step + 1;
}

template <typename T>
const Step* shuffle(const Step* step, Machine& machine) {
  const T* values = machine.in<T>(step->operands[0]);
  const auto* sources = machine.in<uint32_t>(step->operands[1]);
  T* out = machine.out<T>(step->result);
  const uint32_t lanes = machine.lanes;
  for (uint32_t lane = 0; lane < lanes; ++lane) out[lane] = values[sources[lane] & (lanes - 1)];
  return step + 1;
}

template <typename T>
const Step* splat(const Step* step, Machine& machine) {
  const T value = *machine.in<T>(step->operands[0]);
  T* out = machine.out<T>(step->result);
  const uint32_t lanes = machine.lanes;
  for (uint32_t lane = 0; lane != lanes; lane += kChunkLanes) std::fill_n(out + lane, kChunkLanes, value);
  return step + 1;
}

}  // namespace

Handler lane_handler(const ir::Function& function, ir::Id id) {
  const bool wide = ir::size_bytes(function[id].type) == 8;
  switch (function[id].op) {
    case ir::Op::Ballot: return ballot<false>;
    case ir::Op::Any: return ballot<true>;
    case ir::Op::ReadLane: return wide ? read_lane<uint64_t> : read_lane<uint32_t>;
    case ir::Op::Shuffle: return wide ? shuffle<uint64_t> : shuffle<uint32_t>;
    default: return wide ? splat<uint64_t> : splat<uint32_t>;
  }
}

}  // namespace scoria::interp
