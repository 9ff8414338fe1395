#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "compiler/jit/module/writer.h"
#include "compiler/jit/request.h"

namespace scoria::jit {

// A uniform value as one scalar, or a varying one as vectors with a register's worth of 32-bit lanes each. Splitting
// it here spares LLVM the work, and lets each part use the processor's own instructions.
struct Parts {
  static constexpr uint32_t kMaxCount = 4;
  std::array<Value, kMaxCount> items{};
  uint32_t count = 0;

  Parts() = default;
  explicit Parts(Value scalar) : items{scalar}, count(1) {}

  Value operator[](uint32_t index) const { return items[index]; }
  bool is_varying() const { return is_vector(items[0]); }
};

// The up to four components of a memory access.
using Components = std::array<Parts, 4>;

// A Writer that knows how lanes and masks are laid out on the target. A uniform Bool is one bit. A varying Bool, a
// mask, has one bit a lane with mask registers, and otherwise 32, which is what AVX2 compares and blends with.
class Simd : public Writer {
 public:
  Simd(LLVMModuleRef module, Target target, uint32_t lanes);

  const Target& target() const { return target_; }
  uint32_t lanes() const { return lanes_; }
  uint32_t part_lanes() const { return part_lanes_; }
  uint32_t part_count() const { return lanes_ / part_lanes_; }

  // Of a uniform value, or of one part of a varying one.
  Type type_for(ir::Type type, bool varying) const;
  // The same in memory, where a Bool has 32 bits.
  Type stored_type(ir::Type type, bool varying) const;
  Value to_stored(Value value);
  Value from_stored(Value stored, ir::Type type);

  Parts each_part(FunctionRef<Value(uint32_t part)> make) const;
  Parts map(const Parts& value, FunctionRef<Value(Value)> change) const;
  Parts lane_numbers(Type element, FunctionRef<uint64_t(uint32_t lane)> bits);
  // A uniform value in every lane. Leaves a varying one as it is.
  Parts broadcast(const Parts& value);
  Value lane_of(const Parts& value, uint32_t lane) { return extract(value[lane / part_lanes_], lane % part_lanes_); }

  // Between the result of an LLVM comparison and a Bool, uniform or not.
  Value to_bool(Value condition);
  Value to_condition(Value boolean);
  Value choose(Value boolean, Value if_true, Value if_false);
  Value ballot(const Parts& mask);
  Value any(const Parts& mask);
  Value all(const Parts& mask);

  // With all lanes side by side, as in the state and on the stack.
  void store_lanes(const Parts& value, Value to);
  Parts load_lanes(ir::Type type, bool varying, Value from);

  // Room on the stack for one varying value, until the next call of release_buffers.
  Value buffer();
  void release_buffers() { buffers_in_use_ = 0; }
  Value spill(const Parts& value);
  // Where out-of-range accesses are redirected: bytes that read as zero, and bytes that nothing reads.
  Value zeros();
  Value sink();

  // A loop over the set bits, lowest first.
  void for_each_lane(Value bits, FunctionRef<void(Value lane)> body);
  // Emits both arms, or only the first if the condition is the constant true, and merges what they give.
  Components if_likely(Value condition, FunctionRef<Components()> usual, FunctionRef<Components()> rare);

 private:
  Value sign_bits(Value mask);

  Target target_;
  uint32_t lanes_;
  uint32_t part_lanes_;
  std::vector<Value> buffers_;
  uint32_t buffers_in_use_ = 0;
  Value zeros_ = nullptr;
  Value sink_ = nullptr;
};

}  // namespace scoria::jit
