#pragma once

#include "compiler/spirv/translate/matrix/matrices.h"

namespace scoria::spirv {

// The part of a matrix's lines that is in memory; see runtime::MatrixWindow.
struct Window {
  ir::U32 first_line;
  ir::U32 end_line;
  ir::U32 first_element;
  ir::U32 end_element;
  ir::U32 fill;
};

// The application's memory that one instruction loads a matrix from, or stores it to. Offsets count from its pointer.
class MatrixMemory {
 public:
  MatrixMemory(Translator& translator, Id pointer, const Type& matrix, bool stores);

  const Pointer& pointer() const { return pointer_; }
  bool stores() const { return stores_; }
  uint32_t element_bytes() const { return matrix_.element->packed_bytes; }

  // Whether each element must be an access of its own: for a check to see it, or as its memory may not be bound.
  bool is_by_element() const { return is_by_element_; }
  ir::Value load_element(const ir::U32& offset) const;
  void store_element(const ir::U32& offset, const ir::Value& value) const;

  // Has a kernel move all the lines, or those in a window. `offset` is that of the first element in memory. Call it
  // inside Matrices::as_whole.
  void move_lines(const Matrix& matrix, bool is_transposed, const ir::U32& offset, const ir::U32& stride_bytes,
                  const Window* window = nullptr) const;

 private:
  Pointer element_at(const ir::U32& offset) const;

  Translator& translator_;
  const Type& matrix_;
  Pointer pointer_;
  bool stores_;
  bool is_by_element_;
};

}  // namespace scoria::spirv
