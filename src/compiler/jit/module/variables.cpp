#include "compiler/jit/module/variables.h"

#include "compiler/jit/module/transpose.h"

namespace scoria::jit {

Variables::Variables(Values& values) : values_(values), simd_(values.simd()) {
  for (const ir::Variable& variable : values.function().variables) {
    const auto allocate = [&](uint32_t) { return simd_.allocate(simd_.type_for(variable.type, variable.varying), 1); };
    if (variable.is_array) {
      places_.emplace_back();
    } else {
      places_.push_back(variable.varying ? simd_.each_part(allocate) : Parts(allocate(0)));
    }
  }
}

Parts Variables::read(uint32_t index) {
  const Type type = simd_.type_for(variable(index).type, variable(index).varying);
  return simd_.map(places_[index], [&](Value place) { return simd_.load(type, place); });
}

void Variables::write(uint32_t index, const Parts& value) {
  for (uint32_t part = 0; part < value.count; ++part) simd_.store(value[part], places_[index][part]);
}

Parts Variables::element_offset(uint32_t index, ir::Id element) {
  const ir::Variable& array = variable(index);
  const uint32_t lane_bytes = array.varying ? ir::size_bytes(array.type) : 0;
  const uint32_t element_bytes = ir::size_bytes(array.type) * (array.varying ? simd_.lanes() : 1);
  const Parts offset = simd_.map(values_.get(values_.without_splat(element)), [&](Value number) {
    if (values_.upper_bound(element) >= array.length) {
      number = simd_.generic("llvm.umin", {number, simd_.like(number, array.length - 1)});
    }
    return simd_.mul(number, simd_.like(number, element_bytes));
  });
  if (!offset.is_varying()) return offset;
  const Parts columns = simd_.lane_numbers(simd_.i32(), [&](uint32_t lane) { return lane * lane_bytes; });
  return simd_.each_part([&](uint32_t part) { return simd_.add(offset[part], columns[part]); });
}

Value Variables::element_pointer(uint32_t index, const Parts& uniform_offset) {
  const Value bytes = simd_.zero_extend(uniform_offset[0], simd_.i64());
  return simd_.offset_by(slot(index), bytes);
}

Parts Variables::read_element(uint32_t index, const Parts& offset) {
  const ir::Variable& array = variable(index);
  if (!offset.is_varying()) return simd_.load_lanes(array.type, array.varying, element_pointer(index, offset));
  const LanePointers pointers = AddressTable(simd_, slot(index), offset).pointers(0);
  return simd_.map(read_fields(simd_, pointers, simd_.stored_type(array.type, false), 1).values[0],
                   [&](Value part) { return simd_.from_stored(part, array.type); });
}

Parts Variables::emit_get(ir::Id id) {
  const auto index = static_cast<uint32_t>(values_.function()[id].imm);
  if (!variable(index).is_array) return read(index);
  return read_element(index, element_offset(index, values_.function().operand(id, 0)));
}

void Variables::emit_set(ir::Id id) {
  const auto index = static_cast<uint32_t>(values_.function()[id].imm);
  const std::span<const ir::Id> operands = values_.function().operands(id);
  Parts value = variable(index).varying ? values_.varying(operands[0]) : values_.get(operands[0]);
  if (!variable(index).is_array) return write(index, value);

  const Parts offset = element_offset(index, operands[1]);
  // Each lane has a column of its own, so inactive lanes can simply write back what they hold.
  if (operands.size() > 2 && values_.constant(operands[2]).value_or(0) == 0) {
    const Parts mask = values_.varying(operands[2]);
    const Parts old = read_element(index, offset);
    value = simd_.each_part([&](uint32_t part) { return simd_.choose(mask[part], value[part], old[part]); });
  }
  if (!offset.is_varying()) return simd_.store_lanes(value, element_pointer(index, offset));
  const Fields fields{{simd_.map(value, [&](Value part) { return simd_.to_stored(part); })}, 1};
  write_fields(simd_, AddressTable(simd_, slot(index), offset).pointers(0), fields);
}

bool Variables::is_saved_at(uint32_t index, ir::Id resume_point) const {
  return !variable(index).is_array && values_.program().state.variables[index].live_at(resume_point);
}

void Variables::save(ir::Id resume_point) {
  for (uint32_t index = 0; index < places_.size(); ++index) {
    if (!is_saved_at(index, resume_point)) continue;
    const Parts value = read(index);
    simd_.store_lanes(value, slot(index));
  }
}

void Variables::restore(ir::Id resume_point) {
  for (uint32_t index = 0; index < places_.size(); ++index) {
    if (!is_saved_at(index, resume_point)) continue;
    write(index, simd_.load_lanes(variable(index).type, variable(index).varying, slot(index)));
  }
}

}  // namespace scoria::jit
