#pragma once

#include <map>
#include <vector>

#include "compiler/spirv/translate/matrix/lifetimes.h"
#include "compiler/spirv/translate/translator.h"
#include "runtime/matrix_kernels.h"

// Cooperative matrices lie in memory of the driver's, as runtime/matrix_kernels.h describes: a subgroup's in its
// scratch area, and a workgroup's after the workgroup's variables. Each subgroup owns a run of the elements, and its
// lanes take turns in that, so an invocation's component i is element `first + i * lanes + lane`.
//
// As a value, a matrix is one scalar: the I32 offset of its elements, or an I64 constant with the bits that they all
// have.
namespace scoria::spirv {

struct Matrix {
  const Type* type = nullptr;
  ir::U32 offset;
  ir::Value fill;  // if set, the matrix is in no memory, and every element has this value

  uint32_t rows() const { return type->shape.rows; }
  uint32_t columns() const { return type->shape.columns; }
  const Type& component() const { return *type->element; }
};

// Between the scalar that stands for a constant matrix, and the value of its elements.
ir::Value constant_matrix(const ir::Value& element);
ir::Value element_of_constant(const Type& matrix, const ir::Value& scalar);

// The matrices of one translation. While it exists, the translator points to it.
class Matrices {
 public:
  explicit Matrices(Translator& translator);
  ~Matrices() { translator_.set_matrices(nullptr); }
  Matrices(const Matrices&) = delete;
  Matrices& operator=(const Matrices&) = delete;

  const MatrixLifetimes& lifetimes() const { return *translator_.shader().matrix_lifetimes; }

  // Whatever an invalid module has made of the scalar, the matrix is inside the memory.
  Matrix from_scalar(const Type& type, const ir::Value& scalar) const;
  Matrix of(Id id) const;
  // One of the matrices that a variable holds there.
  Matrix in_variable(const Leaf& leaf, const ir::U32& element) const;

  // Memory for so many matrices, for good. Gives its offset.
  uint32_t allocate(const Type& type, uint32_t count = 1);
  // Memory until the instruction at that site has been translated.
  Matrix allocate_until(const Type& type, Site last_use);
  Matrix temporary(const Type& type) { return allocate_until(type, translator_.site()); }
  // Of the operand whose memory the result takes over, if it has one.
  std::optional<uint32_t> donated_offset(Instruction instruction) const;
  Matrix allocate_result(Instruction instruction);
  void release_after(Site site);

  // By the element's index, row by row.
  ir::Value read(const Matrix& matrix, const ir::U32& index) const;
  void write(const Matrix& matrix, const ir::U32& index, const ir::Value& value) const;
  // For lanes that are not active, the index may lie outside the matrix.
  void write_checked(const Matrix& matrix, const ir::U32& index, const ir::Value& value) const;
  ir::U32 index_of_component(const Type& type, const ir::U32& component);

  // A loop that is not unrolled, which keeps the code short.
  void repeat(const ir::U32& first, const ir::U32& limit, FunctionRef<void(const ir::U32&)> body) const;
  // Gives each active invocation the indices of its own elements. Inside as_whole, it gives the lanes all of them.
  void for_each_element(const Type& type, FunctionRef<void(const ir::U32& index)> body);
  void copy(const Matrix& to, const Matrix& from);

  // For work on whole matrices. With a workgroup's, the first subgroup does it, once the others have finished with
  // their elements. They need not wait for it in turn, as it always runs first after a barrier.
  void as_whole(const Type& type, FunctionRef<void()> body);
  // A constant is written out, for as long as the current instruction needs it.
  Matrix in_memory(const Matrix& matrix);

  ir::Address base(const Type& type) const;
  ir::Address address_of(const Matrix& matrix) const { return base(*matrix.type) + matrix.offset.to<ir::U64>(); }
  // `kernel` is the offset of a member of runtime::MatrixKernels.
  void call(size_t kernel, std::initializer_list<ir::Value> arguments) const;
  void call_move(bool stores, const runtime::MatrixLines& lines, const ir::Address& matrix, const ir::Address& origin,
                 const ir::U64& spacing) const;
  // The sizes are those of `from`, whatever the types say.
  void transpose(const Matrix& to, const Matrix& from, uint32_t from_rows, uint32_t from_columns) const;
  // Room for a runtime::MatrixWindow.
  const ir::Address& window() const { return window_; }

 private:
  // The memory of one scope.
  struct Area {
    uint32_t used_bytes = 0;
    std::multimap<uint32_t, uint32_t> free_offsets;  // by size
  };
  struct Held {
    const Type* type;
    uint32_t offset;
  };

  uint32_t area_bytes(const Type& type) const;
  ir::Memory memory(const Type& type) const { return {base(type), ir::kExclusive | ir::kAlwaysReadable, {}}; }
  ir::U32 first_of_subgroup(const Type& type);
  void poll_if_large(const Type& type) const;

  Translator& translator_;
  ir::Builder& builder_;
  uint32_t subgroups_;
  ir::Address scratch_;
  ir::Address window_;
  ir::Address zero_;
  Area areas_[2];  // by MatrixShape::spans_workgroup
  std::multimap<Site, Held> held_;
  bool is_whole_ = false;
  // Values::blocks_entered() when the first subgroup last worked alone, unless the others have touched elements since.
  std::optional<uint32_t> ordered_in_;
};

}  // namespace scoria::spirv
