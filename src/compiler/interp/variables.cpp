#include <algorithm>

#include "compiler/interp/step.h"

// For an array, imm is the last element. A Get's operands are the array and the element; a Set's result is the array,
// and its operands are those of the instruction.
namespace scoria::interp {
namespace {

template <size_t kBytes>
const Step* copy(const Step* step, Machine& machine) {
  std::memcpy(machine.out<std::byte>(step->result), machine.in<std::byte>(step->operands[0]), kBytes);
  return step + 1;
}

template <bool kElementVaries>
size_t position(const Step* step, const Machine& machine, uint32_t lane) {
  const uint64_t element = machine.in<uint32_t>(step->operands[1])[kElementVaries ? lane : 0];
  return std::min(element, step->imm) * machine.lanes + lane;
}

template <typename T, bool kElementVaries>
const Step* get_element(const Step* step, Machine& machine) {
  const T* array = machine.in<T>(step->operands[0]);
  T* out = machine.out<T>(step->result);
  if constexpr (kElementVaries) {
    for (uint32_t lane = 0; lane < machine.lanes; ++lane) out[lane] = array[position<true>(step, machine, lane)];
  } else {
    std::copy_n(array + position<false>(step, machine, 0), machine.lanes, out);
  }
  return step + 1;
}

template <typename T, bool kElementVaries>
const Step* set_element(const Step* step, Machine& machine) {
  const T* values = machine.in<T>(step->operands[0]);
  const uint32_t* mask = step->operands[2] != kNowhere ? machine.in<uint32_t>(step->operands[2]) : nullptr;
  T* array = machine.out<T>(step->result);
  for (uint32_t lane = 0; lane < machine.lanes; ++lane) {
    if (mask == nullptr || mask[lane] != 0) array[position<kElementVaries>(step, machine, lane)] = values[lane];
  }
  return step + 1;
}

template <typename T>
Handler element_handler(bool is_get, bool element_varies) {
  if (is_get) return element_varies ? get_element<T, true> : get_element<T, false>;
  return element_varies ? set_element<T, true> : set_element<T, false>;
}

}  // namespace

Handler copy_handler(const ir::Function& function, ir::Id value) {
  switch (ir::size_bytes(function[value].type) * (function[value].varying ? function.lanes : 1)) {
    case 4: return copy<4>;
    case 8: return copy<8>;
    case 32: return copy<32>;
    case 64: return copy<64>;
    case 128: return copy<128>;
    default: return copy<sizeof(uint64_t) * ir::kMaxLanes>;
  }
}

Handler variable_handler(const ir::Function& function, ir::Id id) {
  const ir::Variable& variable = function.variables[function[id].imm];
  const bool is_get = function[id].op == ir::Op::Get;
  if (!variable.is_array) return copy_handler(function, is_get ? id : function.operand(id, 0));
  const bool element_varies = function[function.operand(id, is_get ? 0 : 1)].varying;
  return ir::size_bytes(variable.type) == 8 ? element_handler<uint64_t>(is_get, element_varies)
                                            : element_handler<uint32_t>(is_get, element_varies);
}

}  // namespace scoria::interp
