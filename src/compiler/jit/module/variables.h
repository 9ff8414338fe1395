#pragma once

#include <vector>

#include "compiler/jit/module/access.h"
#include "compiler/jit/module/values.h"

namespace scoria::jit {

// A program's variables. Scalars become registers, saved to the state only at resume points. Arrays live in the state.
class Variables {
 public:
  explicit Variables(Values& values);

  Parts emit_get(ir::Id id);
  void emit_set(ir::Id id);

  void save(ir::Id resume_point);
  void restore(ir::Id resume_point);

 private:
  const ir::Variable& variable(uint32_t index) const { return values_.function().variables[index]; }
  Value slot(uint32_t index) { return values_.state_pointer(values_.program().state.variables[index].offset); }
  bool is_saved_at(uint32_t index, ir::Id resume_point) const;

  Parts read(uint32_t index);
  void write(uint32_t index, const Parts& value);
  // Of the element in bytes, clamped; for a varying element, of each lane's own place in it.
  Parts element_offset(uint32_t index, ir::Id element);
  Value element_pointer(uint32_t index, const Parts& uniform_offset);
  Parts read_element(uint32_t index, const Parts& offset);

  Values& values_;
  Simd& simd_;
  std::vector<Parts> places_;
};

}  // namespace scoria::jit
