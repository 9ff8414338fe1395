#include <algorithm>
#include <atomic>
#include <type_traits>

#include "compiler/interp/step.h"
#include "compiler/ir/evaluate.h"

// An access takes two steps. The first has base, offset, limit and mask, with a bit in `jump` for each that is varying;
// the second has the places of the components, or of an atomic's value and comparand.
namespace scoria::interp {
namespace {

template <typename Stored>
using Register = std::conditional_t<sizeof(Stored) == 8, uint64_t, uint32_t>;

// What a lane that must not touch memory reads.
constexpr std::byte kZeros[4 * sizeof(uint64_t)] = {};

// Finds each lane's address, or `skipped` for a lane that is inactive or out of range.
template <bool kVarying>
class Addresses {
 public:
  Addresses(const Step* step, const Machine& machine, const std::byte* skipped)
      : Addresses(step, machine, skipped, 0, std::bit_cast<ir::Access>(step->imm).size_bytes()) {}

  // For a part of what each lane accesses.
  Addresses(const Step* step, const Machine& machine, const std::byte* skipped, uint32_t first_byte,
            uint64_t size_bytes)
      : count_(kVarying ? machine.lanes : 1) {
    const auto access = std::bit_cast<ir::Access>(step->imm);
    const auto* base = machine.in<uint64_t>(step->operands[ir::kBase]);
    const auto* offset = machine.in<uint32_t>(step->operands[ir::kOffset]);
    const auto* limit = machine.in<uint32_t>(step->operands[ir::kLimit]);
    const auto* mask = machine.in<uint32_t>(step->operands[ir::kMask]);
    const auto varies = [&](ir::AccessOperand operand) { return (step->jump >> operand & 1) != 0; };
    // Added to the limit, it puts every offset of an unchecked access in range.
    const uint64_t allowance = access.has(ir::kChecked) ? 0 : uint64_t{1} << 40;
    const auto address = [&](uint64_t from, uint32_t at, uint32_t end, uint32_t active) {
      at += first_byte;
      return active != 0 && at + size_bytes <= end + allowance ? from + at : reinterpret_cast<uint64_t>(skipped);
    };
    if (varies(ir::kOffset) && !varies(ir::kBase) && !varies(ir::kLimit) && !varies(ir::kMask)) {
      for (uint32_t lane = 0; lane < count_; ++lane) lanes_[lane] = address(*base, offset[lane], *limit, 1);
      return;
    }
    for (uint32_t lane = 0; lane < count_; ++lane) {
      const uint32_t at = varies(ir::kOffset) ? offset[lane] : *offset + lane * access.stride_bytes;
      lanes_[lane] = address(base[varies(ir::kBase) ? lane : 0], at, limit[varies(ir::kLimit) ? lane : 0],
                             mask[varies(ir::kMask) ? lane : 0]);
    }
  }

  uint32_t size() const { return kVarying ? count_ : 1; }
  std::byte* operator[](uint32_t lane) const { return reinterpret_cast<std::byte*>(lanes_[lane]); }

 private:
  uint32_t count_;
  uint64_t lanes_[kVarying ? ir::kMaxLanes : 1];
};

// Another thread may be writing a volatile value, so it must not tear. Only invalid shaders fail to align one.
template <typename Stored>
bool needs_atomic(bool is_volatile, const std::byte* address) {
  return is_volatile && reinterpret_cast<uintptr_t>(address) % sizeof(Stored) == 0;
}

template <typename Stored, bool kVolatile>
Stored read(const std::byte* from) {
  if (needs_atomic<Stored>(kVolatile, from))
    return __atomic_load_n(reinterpret_cast<const Stored*>(from), __ATOMIC_ACQUIRE);
  Stored value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <typename Stored, bool kVolatile>
void write(std::byte* to, Stored value) {
  if (needs_atomic<Stored>(kVolatile, to))
    return __atomic_store_n(reinterpret_cast<Stored*>(to), value, __ATOMIC_RELEASE);
  std::memcpy(to, &value, sizeof value);
}

template <typename Stored, bool kVarying, bool kVolatile>
const Step* load(const Step* step, Machine& machine) {
  const Addresses<kVarying> addresses(step, machine, kZeros);
  for (uint32_t component = 0; component < std::bit_cast<ir::Access>(step->imm).count; ++component) {
    const Place place = step[1].operands[component];
    if (place == kNowhere) continue;
    auto* out = machine.out<Register<Stored>>(place);
    for (uint32_t lane = 0; lane < addresses.size(); ++lane) {
      out[lane] = read<Stored, kVolatile>(addresses[lane] + component * sizeof(Stored));
    }
  }
  return step + 2;
}

template <typename Stored>
const Step* load_apart(const Step* step, Machine& machine) {
  for (uint32_t component = 0; component < std::bit_cast<ir::Access>(step->imm).count; ++component) {
    const Place place = step[1].operands[component];
    if (place == kNowhere) continue;
    const Addresses<true> addresses(step, machine, kZeros, component * sizeof(Stored), sizeof(Stored));
    auto* out = machine.out<Register<Stored>>(place);
    for (uint32_t lane = 0; lane < addresses.size(); ++lane) out[lane] = read<Stored, false>(addresses[lane]);
  }
  return step + 2;
}

template <typename Stored, bool kVarying, bool kVolatile>
const Step* store(const Step* step, Machine& machine) {
  std::byte discarded[sizeof kZeros] = {};
  const Addresses<kVarying> addresses(step, machine, discarded);
  const uint32_t count = std::bit_cast<ir::Access>(step->imm).count;
  const Register<Stored>* values[4];
  for (uint32_t component = 0; component < std::size(values); ++component) {
    values[component] = machine.in<Register<Stored>>(step[1].operands[component]);
  }
  for (uint32_t lane = 0; lane < addresses.size(); ++lane) {
    for (uint32_t component = 0; component < count; ++component) {
      write<Stored, kVolatile>(addresses[lane] + component * sizeof(Stored),
                               static_cast<Stored>(values[component][lane]));
    }
  }
  return step + 2;
}

template <typename T>
const Step* atomic(const Step* step, Machine& machine) {
  const auto access = std::bit_cast<ir::Access>(step->imm);
  const Addresses<true> addresses(step, machine, nullptr);
  const T* values = machine.in<T>(step[1].operands[0]);
  const T* comparands = machine.in<T>(step[1].operands[access.atomic == ir::AtomicOp::CompareExchange ? 1 : 0]);
  T* out = machine.out<T>(step->result);
  for (uint32_t lane = 0; lane < addresses.size(); ++lane) {
    T old = 0;
    if (T* target = reinterpret_cast<T*>(addresses[lane])) {
      const auto updated = [&] {
        return static_cast<T>(ir::evaluate_atomic(access.atomic, access.type, old, values[lane], comparands[lane]));
      };
      old = __atomic_load_n(target, __ATOMIC_RELAXED);
      if (access.has(ir::kExclusive)) {
        *target = updated();
      } else {
        while (!__atomic_compare_exchange_n(target, &old, updated(), false, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED)) {
        }
      }
    }
    out[lane] = old;
  }
  return step + 2;
}

const Step* fence(const Step* step, Machine& /*machine*/) {
  std::atomic_thread_fence(std::memory_order_seq_cst);
  return step + 1;
}

template <typename Stored, bool kVolatile>
Handler load_or_store(const ir::Instruction& instruction) {
  if (instruction.op == ir::Op::Load) {
    return instruction.varying ? load<Stored, true, kVolatile> : load<Stored, false, kVolatile>;
  }
  return instruction.varying ? store<Stored, true, kVolatile> : store<Stored, false, kVolatile>;
}

template <typename Stored>
Handler transfer_handler(const ir::Instruction& instruction) {
  if (instruction.access().has(ir::kCheckedApart)) return load_apart<Stored>;
  return instruction.access().has(ir::kVolatile) ? load_or_store<Stored, true>(instruction)
                                                 : load_or_store<Stored, false>(instruction);
}

}  // namespace

Handler memory_handler(const ir::Function& function, ir::Id id) {
  const ir::Instruction& instruction = function[id];
  if (instruction.op == ir::Op::Fence) return fence;
  const uint32_t component_bytes = instruction.access().component_bytes;
  if (instruction.op == ir::Op::Atomic) return component_bytes == 8 ? atomic<uint64_t> : atomic<uint32_t>;
  switch (component_bytes) {
    case 1: return transfer_handler<uint8_t>(instruction);
    case 2: return transfer_handler<uint16_t>(instruction);
    case 4: return transfer_handler<uint32_t>(instruction);
    default: return transfer_handler<uint64_t>(instruction);
  }
}

}  // namespace scoria::interp
