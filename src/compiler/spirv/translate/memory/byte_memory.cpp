#include "compiler/spirv/translate/memory/byte_memory.h"

#include <algorithm>
#include <array>

#include "compiler/spirv/limits.h"
#include "compiler/spirv/translate/faults.h"
#include "compiler/spirv/translate/memory/pointers.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using ir::Value;

// Up to four adjacent scalars of one type: what one IR access can move.
class Piece {
 public:
  Piece(const Pointer& pointer, uint32_t count)
      : scalar_(pointer.type->component()), count_(count), memory_(pointer.memory), offset_(pointer.offset) {
    require(scalar_.scalar_count == 1, "a buffer holds a pointer that has no address");
    if (pointer.space != Space::Constant) return;
    // Its size is known, so it needs no check that a back end would have to branch on.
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
            from_bits(scalar_, scalar_.kind == TypeKind::Float ? Value(shifted) : Integers(scalar_).wrap(shifted));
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

void for_each_piece(Translator& translator, const Pointer& pointer, uint32_t first, bool writes,
                    FunctionRef<void(const Piece&, uint32_t first_scalar)> visit) {
  const Type& type = *pointer.type;
  if (type.scalar_count == 0) return;
  const bool is_adjacent = type.kind == TypeKind::Vector && stride_bytes(pointer) == type.element->packed_bytes;
  if (type.kind == TypeKind::Struct) {
    for (uint32_t index = 0; index < type.members.size(); ++index) {
      const uint32_t member_first = first + type.members[index].first_scalar;
      for_each_piece(translator, member_pointer(translator, pointer, index), member_first, writes, visit);
    }
  } else if (type.is_sequence() && !is_adjacent) {
    for (uint32_t index = 0; index < type.length; ++index) {
      const uint32_t element_first = first + index * type.element->scalar_count;
      for_each_piece(translator, element_pointer(translator, pointer, index), element_first, writes, visit);
    }
  } else {
    report_if_out_of_bounds(translator, pointer, type.packed_bytes, writes);
    visit(Piece(pointer, is_adjacent ? type.length : 1), first);
  }
}

}  // namespace

Pointer constant_bytes(const Type& type, const ir::Address& address, uint32_t size_bytes) {
  return {.space = Space::Constant, .type = &type, .memory = ir::Memory::checked(address, size_bytes, ir::kConstant)};
}

void make_volatile(Pointer& pointer) {
  if (pointer.is_device_memory()) pointer.memory.flags = (pointer.memory.flags & ~ir::kConstant) | ir::kVolatile;
}

void apply_memory_decorations(Pointer& pointer, DecorationSet decorations) {
  if (decorations.has(spv::DecorationCoherent) || decorations.has(spv::DecorationVolatile)) make_volatile(pointer);
}

uint64_t extent_bytes(const Pointer& pointer) {
  constexpr uint64_t kHuge = uint64_t{1} << 32;
  const Type& type = *pointer.type;
  if (pointer.is_packed || (!type.is_sequence() && type.kind != TypeKind::Struct)) return type.packed_bytes;
  if (type.scalar_count == 0) return 0;
  if (type.scalar_count > kMaxScalars) return kHuge;
  Pointer part = pointer;
  if (type.is_sequence()) {
    part.type = type.element;
    return std::min(uint64_t{type.length - 1} * stride_bytes(pointer) + extent_bytes(part), kHuge);
  }
  uint64_t extent = 0;
  for (const Member& member : type.members) {
    part.type = member.type;
    part.matrix_stride_bytes = member.matrix_stride_bytes;
    part.row_major = member.row_major && member.type->innermost().kind == TypeKind::Matrix;
    if (member.type->scalar_count != 0) extent = std::max(extent, member.offset_bytes + extent_bytes(part));
  }
  return std::min(extent, kHuge);
}

void load_bytes(Translator& translator, const Pointer& pointer, std::span<Value> result) {
  check_address(translator, pointer, false);
  for_each_piece(translator, pointer, 0, false,
                 [&](const Piece& piece, uint32_t first) { piece.load(translator.builder(), result.subspan(first)); });
}

void store_bytes(Translator& translator, const Pointer& pointer, Scalars scalars) {
  require(pointer.is_device_memory() || pointer.space == Space::Workgroup, "it stores to memory that is read-only");
  if (pointer.is_device_memory()) translator.note(&Reflection::has_side_effects);
  Pointer target = pointer;
  target.memory.flags &= ~ir::kConstant;
  translator.unless_helper([&] {
    check_address(translator, target, true);
    for_each_piece(translator, target, 0, true, [&](const Piece& piece, uint32_t first) {
      piece.store(translator.builder(), scalars.subspan(first));
    });
  });
}

}  // namespace scoria::spirv
