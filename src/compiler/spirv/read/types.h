#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "base/function_ref.h"
#include "compiler/ir/op.h"
#include "compiler/spirv/read/binary.h"

namespace scoria::spirv {

enum class TypeKind : uint8_t {
  Void,
  Bool,
  Int,
  Float,
  Vector,
  Matrix,
  Array,
  RuntimeArray,
  Struct,
  Pointer,
  Image,
  Sampler,
  SampledImage,
  Function,
};

struct Type;

struct Member {
  const Type* type = nullptr;
  uint32_t first_scalar = 0;
  uint32_t first_leaf = 0;
  uint32_t packed_offset_bytes = 0;
  uint32_t offset_bytes = 0;  // this and the next two are its decorations
  uint32_t matrix_stride_bytes = 0;
  bool row_major = false;
};

// Values are flat lists of scalars, in the order of their members and elements. Counts saturate, far above any limit.
struct Type {
  Id id = 0;
  TypeKind kind = TypeKind::Void;
  uint8_t bits = 0;  // of a number, or of the numbers in a vector or a matrix
  bool is_signed = false;
  uint32_t depth = 0;
  uint32_t length = 0;            // of a vector, a matrix or an array
  const Type* element = nullptr;  // also what a pointer points to, an image's texel, and a sampled image's image
  std::vector<Member> members;
  uint32_t storage_class = 0;
  uint32_t array_stride_bytes = 0;  // its decoration

  uint32_t scalar_count = 0;
  // Scalars, with the elements of an array or a matrix counted as one: see private_memory.h.
  uint32_t leaf_count = 0;
  // Where the module gives no layout, everything is aligned to its scalars.
  uint32_t packed_bytes = 0;
  uint32_t packed_alignment = 1;

  bool is_number() const { return kind == TypeKind::Int || kind == TypeKind::Float; }
  bool is_array() const { return kind == TypeKind::Array || kind == TypeKind::RuntimeArray; }
  bool is_handle() const { return kind >= TypeKind::Image && kind <= TypeKind::SampledImage; }
  // Whether all its parts have one type.
  bool is_sequence() const { return kind >= TypeKind::Vector && kind <= TypeKind::RuntimeArray; }
  bool is_physical_pointer() const {
    return kind == TypeKind::Pointer && storage_class == spv::StorageClassPhysicalStorageBuffer;
  }
  // Of a vector or a matrix; otherwise the type itself.
  const Type& component() const {
    return kind == TypeKind::Vector || kind == TypeKind::Matrix ? element->component() : *this;
  }
  // Without any arrays around it.
  const Type& innermost() const { return is_array() ? element->innermost() : *this; }
};

// The scalars of a pointer into a descriptor's buffer.
enum BufferPointerScalar : uint32_t { kPointerBase, kPointerLimit, kPointerOffset, kBufferPointerScalars };

// Of a Bool, a number, or a vector or matrix of them.
ir::Type ir_type(const Type& type);

void for_each_scalar(const Type& type, FunctionRef<void(ir::Type)> visit);

class TypeTable {
 public:
  explicit TypeTable(const Binary& binary) : binary_(binary), by_slot_(binary.slot_count()) {}

  // `constant` gives the value of an integer constant. Returns false if the instruction declares no known type.
  bool declare(Instruction instruction, FunctionRef<uint64_t(Id)> constant);
  // Throws Error if the id names no type.
  const Type& operator[](Id id) const;

 private:
  Type& add(Id id, TypeKind kind);
  void declare_number(Instruction instruction, TypeKind kind);
  void declare_sequence(Instruction instruction, TypeKind kind, uint64_t length);
  void declare_struct(Instruction instruction);
  Type& declare_pointer(Id id, uint32_t storage_class);

  const Binary& binary_;
  std::deque<Type> types_;
  std::vector<Type*> by_slot_;
};

}  // namespace scoria::spirv
