#include "compiler/spirv/translate/flow/phis.h"

#include <map>

#include "base/assert.h"
#include "compiler/spirv/read/type_walk.h"
#include "compiler/spirv/translate/matrix/matrices.h"

namespace scoria::spirv {

ValueVariables::ValueVariables(Translator& translator, const Type& type, FunctionRef<uint32_t(ir::Type)> variable_for)
    : type_(&type), variables_(translator.make_array<uint32_t>(type.scalar_count)) {
  translator.count_walk(type);
  if (type.has_matrices) {
    matrices_ = translator.make_array<const Type*>(type.scalar_count);
    for_each_part(type, [&](const TypePart& part) {
      if (part.type->kind == TypeKind::CooperativeMatrix) matrices_[part.first_scalar] = part.type;
      return part.type->has_matrices;
    });
  }
  size_t next = 0;
  for_each_scalar(type, [&](ir::Type scalar) {
    const Type* matrix = matrix_at(next);
    variables_[next++] = matrix != nullptr ? translator.matrices()->allocate(*matrix) : variable_for(scalar);
  });
  SCORIA_ASSERT(next == variables_.size());
}

ValueVariables::ValueVariables(Translator& translator, const Type& type)
    : ValueVariables(translator, type, [&](ir::Type scalar) { return translator.builder().add_variable(scalar); }) {}

ValueVariables::ValueVariables(Translator& translator, const Type& matrix, uint32_t offset)
    : type_(&matrix), variables_(translator.make_array<uint32_t>(1)), matrices_(translator.make_array<const Type*>(1)) {
  variables_[0] = offset;
  matrices_[0] = &matrix;
}

void ValueVariables::set(Translator& translator, Id value) const {
  set(translator, translator.scalars(value, variables_.size()));
}

void ValueVariables::set(Translator& translator, Scalars scalars) const {
  for (size_t index = 0; index < scalars.size(); ++index) {
    if (const Type* matrix = matrix_at(index)) {
      translator.matrices()->copy({matrix, variables_[index]},
                                  translator.matrices()->from_scalar(*matrix, scalars[index]));
    } else {
      translator.builder().set(variables_[index], scalars[index]);
    }
  }
}

Operand ValueVariables::get(Translator& translator) const {
  const std::span<ir::Value> scalars = translator.allocate(variables_.size());
  for (size_t index = 0; index < scalars.size(); ++index) {
    scalars[index] =
        matrix_at(index) != nullptr ? ir::U32(variables_[index]) : translator.builder().get(variables_[index]);
  }
  return {type_, scalars};
}

Scalars ValueVariables::detach(Translator& translator, Id value, const MatrixPlaces& overwritten) const {
  const Scalars scalars = translator.scalars(value, variables_.size());
  for (size_t index = 0; index < matrices_.size(); ++index) {
    const std::optional<uint64_t> offset = scalars[index].constant_bits();
    if (matrices_[index] == nullptr || scalars[index].type() != ir::Type::I32 || !offset ||
        *offset == variables_[index] || !overwritten.contains({matrices_[index]->shape.spans_workgroup, *offset})) {
      continue;
    }
    const ValueVariables copy(translator, *type_);
    copy.set(translator, scalars);
    return copy.get(translator).scalars;
  }
  return scalars;
}

void ValueVariables::list_matrices(MatrixPlaces& places) const {
  for (size_t index = 0; index < matrices_.size(); ++index) {
    if (matrices_[index] != nullptr) places.emplace(matrices_[index]->shape.spans_workgroup, variables_[index]);
  }
}

void Phis::take_edge(const Block& from, const Block& to) {
  if (!to.has_phis) return;
  const std::vector<Instruction> phis = phis_of(to);
  std::vector<ValueVariables>* variables = to.predecessors > 1 ? &variables_[&to] : nullptr;
  if (variables != nullptr && variables->empty()) {
    for (const Instruction phi : phis) {
      const Type& type = translator_.result_type(phi);
      const auto offset = type.has_matrices ? translator_.matrices()->donated_offset(phi) : std::nullopt;
      variables->push_back(offset ? ValueVariables(translator_, type, *offset) : ValueVariables(translator_, type));
    }
  }
  ValueVariables::MatrixPlaces overwritten;
  if (variables != nullptr) {
    for (const ValueVariables& each : *variables) each.list_matrices(overwritten);
  }
  std::vector<Scalars> incoming;
  for (size_t index = 0; index < phis.size(); ++index) {
    const Instruction phi = phis[index];
    translator_.begin_instruction(phi);
    const Id value = incoming_value(phi, from.label);
    translator_.enter(&from);
    if (variables != nullptr) {
      incoming.push_back((*variables)[index].detach(translator_, value, overwritten));
    } else {
      const Operand operand = translator_.get(value).without_product();
      translator_.enter(&to);
      translator_.set(phi.result(), operand);
    }
  }
  for (size_t index = 0; index < incoming.size(); ++index) (*variables)[index].set(translator_, incoming[index]);
}

void Phis::define_results(const Block& block) {
  const auto found = block.has_phis ? variables_.find(&block) : variables_.end();
  if (found == variables_.end()) return;
  const std::vector<Instruction> phis = phis_of(block);
  SCORIA_ASSERT(phis.size() == found->second.size());
  for (size_t index = 0; index < phis.size(); ++index) {
    translator_.set(phis[index].result(), found->second[index].get(translator_));
  }
}

void Phis::share_variables(std::span<const BlockIndex> blocks) {
  std::map<ir::Type, std::vector<uint32_t>> shared;
  for (const BlockIndex index : blocks) {
    const Block& block = translator_.binary().blocks()[index];
    if (!block.has_phis || variables_.contains(&block)) continue;
    std::map<ir::Type, size_t> used;
    const auto next_shared = [&](ir::Type type) {
      std::vector<uint32_t>& of_type = shared[type];
      if (used[type] == of_type.size()) of_type.push_back(translator_.builder().add_variable(type));
      return of_type[used[type]++];
    };
    for (const Instruction phi : phis_of(block)) {
      variables_[&block].emplace_back(translator_, translator_.result_type(phi), next_shared);
    }
  }
}

std::vector<Instruction> Phis::phis_of(const Block& block) const {
  const Binary& binary = translator_.binary();
  std::vector<Instruction> phis;
  for (const Instruction instruction : binary.body(block)) {
    if (instruction.opcode() == spv::OpPhi) {
      const Matrices* matrices = translator_.matrices();
      const MatrixLifetime* lifetime = matrices != nullptr ? matrices->lifetimes().find(instruction.result()) : nullptr;
      if (lifetime == nullptr || !lifetime->is_unused_phi) phis.push_back(instruction);
    } else if (!binary.is_debug(instruction)) {
      break;
    }
  }
  return phis;
}

Id Phis::incoming_value(Instruction phi, Id parent) {
  // After a large switch, searching the list for each parent would take quadratic time.
  constexpr size_t kMaxSearchedWords = 32;
  const std::span<const uint32_t> pairs = phi.from(OpPhi::kValuesAndParents);
  if (pairs.size() <= kMaxSearchedWords) {
    for (size_t pair = 0; pair + 1 < pairs.size(); pair += 2) {
      if (pairs[pair + 1] == parent) return pairs[pair];
    }
  } else {
    std::unordered_map<Id, Id>& values = long_phis_[phi.result()];
    if (values.empty()) {
      for (size_t pair = 0; pair + 1 < pairs.size(); pair += 2) values.emplace(pairs[pair + 1], pairs[pair]);
    }
    if (const auto found = values.find(parent); found != values.end()) return found->second;
  }
  fail_rule("OpPhi has no value for one of its block's predecessors");
}

}  // namespace scoria::spirv
