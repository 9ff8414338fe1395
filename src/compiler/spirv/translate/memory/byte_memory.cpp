#include "compiler/spirv/translate/memory/byte_memory.h"

#include <algorithm>
#include <array>

#include "compiler/spirv/read/type_walk.h"
#include "compiler/spirv/translate/faults.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/sparse_writes.h"
#include "compiler/texture/residency.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using ir::Value;

// Up to four adjacent scalars of one type: what one IR access can move.
class VectorAccess {
 public:
  VectorAccess(const Pointer& pointer, uint32_t count)
      : scalar_(pointer.type->component()), count_(count), memory_(pointer.memory), offset_(pointer.offset) {
    require(scalar_.scalar_count == 1, "a buffer holds a pointer that has no address");
    if (pointer.space != Space::Constant) return;
    // The size of constant data is known, so the offset is clamped, which is cheaper than a bounds check.
    const uint64_t limit = *memory_.limit_bytes.constant_bits();
    offset_ = min(offset_, U32(limit - count * scalar_.packed_bytes));
    memory_ = ir::Memory::constant(memory_.base);
  }

  void load(ir::Builder& builder, std::span<Value> result) const {
    if (fills_words()) {
      const auto words = builder.load(memory_, offset_, ir::Type::I32, count_ / per_word());
      for (uint32_t index = 0; index < count_; ++index) {
        const U32 shifted = U32(words[index / per_word()]) >> shift_of(index);
        result[index] =
            from_bits(scalar_, scalar_.kind == TypeKind::Float ? Value(shifted) : Integers(scalar_).truncate(shifted));
      }
      return;
    }
    const auto loaded = builder.load(memory_, offset_, memory_type(), count_, scalar_.packed_bytes);
    for (uint32_t index = 0; index < count_; ++index) {
      result[index] = is_stored_as_is() ? loaded[index] : from_bits(scalar_, loaded[index]);
    }
  }

  void store(ir::Builder& builder, Scalars scalars) const {
    std::array<Value, 4> stored;
    for (uint32_t index = 0; index < count_; ++index) {
      stored[index] =
          ir::expect_type(is_stored_as_is() ? scalars[index] : to_bits(scalar_, scalars[index]), memory_type());
    }
    if (!fills_words()) return builder.store(memory_, offset_, std::span(stored).first(count_), scalar_.packed_bytes);
    std::array<Value, 2> words{U32(0), U32(0)};
    for (uint32_t index = 0; index < count_; ++index) {
      Value& word = words[index / per_word()];
      word = U32(word) | U32(stored[index]) << shift_of(index);
    }
    builder.store(memory_, offset_, std::span(words).first(count_ / per_word()));
  }

  // A vector may lie in two blocks of a sparse buffer, of which one is bound.
  void store_where_bound(ir::Builder& builder, Scalars scalars) const {
    const auto store_each = [&] {
      for (uint32_t index = 0; index < count_; ++index) {
        VectorAccess one = *this;
        one.count_ = 1;
        one.offset_ += index * scalar_.packed_bytes;
        builder.when((one.offset_ >= offset_) & !texture::is_unbound(builder, memory_.base, one.offset_),
                     [&] { one.store(builder, scalars.subspan(index)); });
      }
    };
    builder.when(texture::may_touch_unbound(builder, memory_.base, offset_, count_ * scalar_.packed_bytes), store_each,
                 [&] { store(builder, scalars); });
  }

 private:
  bool is_stored_as_is() const { return scalar_.kind != TypeKind::Bool && scalar_.packed_bytes >= 4; }
  ir::Type memory_type() const {
    if (scalar_.kind == TypeKind::Pointer) return scalar_.is_physical_pointer() ? ir::Type::I64 : ir::Type::I32;
    return is_stored_as_is() ? ir_type(scalar_) : ir::Type::I32;
  }

  // Narrow components move faster as whole words.
  bool fills_words() const { return scalar_.packed_bytes < 4 && count_ % per_word() == 0; }
  uint32_t per_word() const { return 4 / scalar_.packed_bytes; }
  uint32_t shift_of(uint32_t index) const { return index % per_word() * scalar_.bits; }

  const Type& scalar_;
  uint32_t count_;
  ir::Memory memory_;
  U32 offset_;
};

// Splits an access to a whole value into the IR accesses of its scalars and vectors.
void for_each_access(Translator& translator, const Pointer& whole, bool writes,
                     FunctionRef<void(const VectorAccess&, uint32_t first_scalar)> visit) {
  struct Part {
    Pointer pointer;
    uint32_t first_scalar;
  };
  const auto visit_part = [&](const Part& part) -> uint32_t {
    const Type& type = *part.pointer.type;
    if (type.scalar_count == 0) return 0;
    const bool is_adjacent = type.kind == TypeKind::Vector && stride_bytes(part.pointer) == type.element->packed_bytes;
    if (type.child_count() != 0 && !is_adjacent) return type.child_count();
    report_if_out_of_bounds(translator, part.pointer, type.packed_bytes, writes);
    visit(VectorAccess(part.pointer, is_adjacent ? type.length : 1), part.first_scalar);
    return 0;
  };
  walk_tree(Part{whole, 0}, visit_part, [&](const Part& part, uint32_t index) {
    const Type* type = part.pointer.type;
    return Part{type->kind == TypeKind::Struct ? member_pointer(translator, part.pointer, index)
                                               : element_pointer(translator, part.pointer, index),
                TypePart{type, part.first_scalar}.child(index).first_scalar};
  });
}

}  // namespace

Pointer constant_bytes(const Type& type, const ir::Address& address, uint32_t size_bytes) {
  return {.space = Space::Constant, .type = &type, .memory = ir::Memory::checked(address, size_bytes, ir::kConstant)};
}

void make_volatile(Pointer& pointer) {
  if (!pointer.is_device_memory() && pointer.space != Space::Workgroup) return;
  pointer.memory.flags = (pointer.memory.flags & ~ir::kConstant) | ir::kVolatile;
}

void apply_memory_decorations(Pointer& pointer, DecorationSet decorations) {
  if (decorations.has(spv::DecorationCoherent) || decorations.has(spv::DecorationVolatile)) make_volatile(pointer);
}

uint32_t extent_bytes(const Pointer& pointer) {
  if (pointer.is_packed) return pointer.type->packed_bytes;
  return explicit_extent_bytes(*pointer.type, pointer.matrix_stride_bytes, pointer.row_major);
}

void load_bytes(Translator& translator, const Pointer& pointer, std::span<Value> result) {
  check_address(translator, pointer, false);
  for_each_access(translator, pointer, false, [&](const VectorAccess& access, uint32_t first) {
    access.load(translator.builder(), result.subspan(first));
  });
}

void store_bytes(Translator& translator, const Pointer& pointer, Scalars scalars) {
  require(pointer.is_device_memory() || pointer.space == Space::Workgroup, "it stores to memory that is read-only");
  if (pointer.is_device_memory()) translator.reflect(&Reflection::has_side_effects);
  Pointer target = pointer;
  target.memory.flags &= ~ir::kConstant;
  const bool checks_residency = may_be_unbound(translator, target);
  translator.unless_helper([&] {
    check_address(translator, target, true);
    for_each_access(translator, target, true, [&](const VectorAccess& access, uint32_t first) {
      if (checks_residency) return access.store_where_bound(translator.builder(), scalars.subspan(first));
      access.store(translator.builder(), scalars.subspan(first));
    });
  });
}

}  // namespace scoria::spirv
