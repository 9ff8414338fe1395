#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <vector>

#include "base/function_ref.h"
#include "compiler/spirv/read/binary.h"
#include "compiler/spirv/read/matrix_grammar.h"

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
  Buffer,                 // a buffer's descriptor in a heap
  AccelerationStructure,  // its value is its address
  RayQuery,
  Function,
  CooperativeMatrix,  // one scalar, which says where its elements are
};

struct Type;

struct Member {
  const Type* type = nullptr;
  uint32_t first_scalar = 0;
  uint32_t first_leaf = 0;
  uint32_t packed_offset_bytes = 0;
  uint32_t offset_bytes = 0;  // this and the next two are its decorations
  uint32_t matrix_stride_bytes = 0;
  bool row_major = false;  // only if it is a matrix or an array of them
};

struct MatrixShape {
  uint32_t rows = 0;
  uint32_t columns = 0;
  bool spans_workgroup = false;  // or else a subgroup

  bool operator==(const MatrixShape&) const = default;
};

// A tensor layout or view is held as a structure of words.
struct TensorTraits {
  uint8_t dimensions = 0;  // 0 for any other type
  bool is_view = false;
  TensorClamp clamp = TensorClamp::Undefined;
  bool has_dimensions = false;
  std::array<uint8_t, kMaxTensorDimensions> permutation{};

  uint32_t word_count() const { return is_view ? 4 + 2 * dimensions : 1 + 5 * dimensions; }
};

// The translator holds a value of any type as a flat list of scalars, in the order of its members and elements. Counts
// and sizes saturate, far above any limit.
struct Type {
  Id id = 0;
  TypeKind kind = TypeKind::Void;
  uint8_t bits = 0;  // of a number, or of the numbers in a vector or a matrix
  bool is_signed = false;
  bool is_bfloat = false;         // of a 16-bit float
  uint32_t length = 0;            // of a vector, a matrix or an array
  const Type* element = nullptr;  // also what a pointer points to, an image's texel, and a sampled image's image
  std::vector<Member> members;
  uint32_t storage_class = 0;
  uint32_t array_stride_bytes = 0;  // its decoration

  uint32_t scalar_count = 0;
  // Scalars, with each array or matrix counted as one of its elements: 3 for `struct { vec2 a[8]; int b; }`. A private
  // variable takes one IR variable or IR array for each such leaf.
  uint32_t leaf_count = 0;
  // The type itself, and its members and elements at every depth: the cost of walking a value.
  uint32_t part_count = 1;

  // The packed layout, used where the module gives none: everything is aligned to its scalars.
  uint32_t packed_bytes = 0;
  uint32_t packed_alignment = 1;
  // In the layout that decorations give: for a structure, the bytes up to the end of its last scalar; for an array, up
  // to the start of its last innermost() element.
  uint32_t explicit_span_bytes = 0;

  const Type* array_base = nullptr;  // of an array: its innermost()
  bool is_non_writable = false;      // a structure whose members are all decorated NonWritable
  bool is_untyped = false;           // a pointer whose element is a byte, until an instruction says otherwise
  bool has_descriptors = false;      // it is one, or has one among its parts

  MatrixShape shape;          // of a cooperative matrix, whose `element` is its component
  bool has_matrices = false;  // it is one, or has one among its parts
  TensorTraits tensor;

  bool is_number() const { return kind == TypeKind::Int || kind == TypeKind::Float; }
  bool is_array() const { return kind == TypeKind::Array || kind == TypeKind::RuntimeArray; }
  bool is_handle() const { return kind >= TypeKind::Image && kind <= TypeKind::SampledImage; }
  // Whether all its parts have one type.
  bool is_sequence() const { return kind >= TypeKind::Vector && kind <= TypeKind::RuntimeArray; }
  bool is_physical_pointer() const {
    return kind == TypeKind::Pointer && storage_class == spv::StorageClassPhysicalStorageBuffer;
  }
  // The scalar type of a vector or a matrix; otherwise the type itself.
  const Type& component() const {
    return kind == TypeKind::Vector || kind == TypeKind::Matrix ? element->component() : *this;
  }
  // Without any arrays around it.
  const Type& innermost() const { return is_array() ? *array_base : *this; }
  // Members, elements, columns or components.
  uint32_t child_count() const { return kind == TypeKind::Struct ? static_cast<uint32_t>(members.size()) : length; }
};

// The scalars of a pointer into a descriptor's buffer.
enum BufferPointerScalar : uint32_t { kPointerBase, kPointerLimit, kPointerOffset, kBufferPointerScalars };

// The bytes from the start of a value to the end of its last scalar, in the layout that decorations give. The matrix
// layout is that of the enclosing member; with `row_major`, a vector is a column of such a matrix.
uint32_t explicit_extent_bytes(const Type& type, uint32_t matrix_stride_bytes, bool row_major);

// The id of a variable's initialiser, or 0.
Id initialiser_of(Instruction variable);

class TypeTable {
 public:
  explicit TypeTable(const Binary& binary);
  TypeTable(const TypeTable&) = delete;
  TypeTable& operator=(const TypeTable&) = delete;

  // `constant` gives the value of an integer constant. Returns false if the instruction declares no known type.
  bool declare(Instruction instruction, FunctionRef<uint64_t(Id)> constant);
  // Throws Error if the id names no type.
  const Type& operator[](Id id) const;
  // Null if it does not.
  const Type* find(Id id) const { return by_slot_[binary_.slot(id)]; }
  bool has_matrices() const { return has_matrices_; }
  // What a variable of either kind holds. Throws Error if its type is no pointer.
  const Type& data_type(Instruction variable) const;

  // Types that the module need not declare.
  const Type& byte() const { return byte_; }
  const Type& word() const { return word_; }
  const Type& sampler() const { return sampler_; }

 private:
  Type& add(Id id, TypeKind kind);
  void declare_number(Instruction instruction, TypeKind kind);
  void declare_sequence(Instruction instruction, TypeKind kind, uint64_t length, FunctionRef<uint64_t(Id)> constant);
  void declare_struct(Instruction instruction, FunctionRef<uint64_t(Id)> constant);
  Type& declare_pointer(Id id, uint32_t storage_class);
  // In matrix_types.cpp.
  void declare_cooperative_matrix(Instruction instruction, FunctionRef<uint64_t(Id)> constant);
  void declare_tensor(Instruction instruction, FunctionRef<uint64_t(Id)> constant);

  const Binary& binary_;
  std::deque<Type> types_;
  std::vector<Type*> by_slot_;
  bool has_matrices_ = false;
  Type byte_{.kind = TypeKind::Int, .bits = 8};
  Type word_{.kind = TypeKind::Int, .bits = 32};
  Type sampler_{.kind = TypeKind::Sampler};
};

}  // namespace scoria::spirv
