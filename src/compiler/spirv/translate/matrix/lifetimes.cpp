// The grammar is not at hand here, so any word of an instruction that equals an id counts as a use of it. A literal
// that does so by chance only costs a copy.

#include "compiler/spirv/translate/matrix/lifetimes.h"

#include "compiler/spirv/read/access_chain.h"
#include "compiler/spirv/translate/matrix/liveness.h"

namespace scoria::spirv {
namespace {

// In place of a variable: a pointer that may point into any.
constexpr Id kAnyVariable = 0;

bool has_value(Instruction instruction) { return result_word(instruction.opcode()) == ValueOp::kResult; }

std::span<const uint32_t> operand_words(Instruction instruction) {
  return instruction.from(has_value(instruction) ? UnaryOp::kOperand : Word{1});
}

bool passes_operand_on(uint32_t opcode) {
  return opcode == spv::OpPhi || opcode == spv::OpFunctionCall || opcode == spv::OpReturnValue ||
         opcode == spv::OpCopyObject || opcode == spv::OpCopyLogical || opcode == spv::OpExpectKHR;
}

bool runs_function(uint32_t opcode) {
  return opcode == spv::OpFunctionCall || opcode == kOpMatrixLoadTensor || opcode == kOpMatrixPerElement ||
         opcode == kOpMatrixReduce;
}

// Conversions and arithmetic.
bool only_computes(uint32_t opcode) { return opcode >= spv::OpConvertFToU && opcode <= spv::OpMatrixTimesScalar; }

bool can_write_anywhere(uint32_t opcode) {
  return only_computes(opcode) || opcode == spv::OpCompositeConstruct ||
         (matrix_result_word(opcode) && opcode != kOpMatrixLength);
}

}  // namespace

class MatrixLifetimes::Analysis {
 public:
  Analysis(const Binary& binary, const TypeTable& types, MatrixLifetimes& found)
      : binary_(binary), types_(types), found_(found) {}

  void run() {
    for (const Instruction instruction : binary_.declarations()) {
      if (instruction.opcode() == spv::OpVariable) note_pointer(instruction);
    }
    for (const Function& function : binary_.functions()) {
      if (function.block_count == 0) continue;
      for (const Instruction instruction :
           binary_.between(function.site, binary_.blocks()[function.first_block].first)) {
        if (instruction.opcode() == spv::OpFunctionParameter) note_pointer(instruction);
      }
    }
    classify_variables();
    for_each_instruction([&](const Block& block, Instruction instruction) { note_definition(block, instruction); });
    find_unused_phis();
    for_each_instruction([&](const Block& block, Instruction instruction) { note_uses(block, instruction); });
    for (auto& [id, lifetime] : found_.lifetimes_) {
      lifetime.is_borrowed &= lifetime.is_local;
      lifetime.is_forwarded &= lifetime.is_local && values_.at(id).uses.size() == 1;
    }
    Liveness liveness(binary_);
    for_each_instruction(
        [&](const Block& block, Instruction instruction) { find_donor(liveness, block, instruction); });
  }

 private:
  struct Value {
    const Block* block = nullptr;
    Site site = 0;
    Id variable = kAnyVariable;  // that it is loaded from
    std::vector<CodePlace> uses;
    bool has_alias = false;
    const Block* given_to_phi_of = nullptr;
  };

  template <typename Visit>
  void for_each_instruction(Visit visit) {
    for (const Block& block : binary_.blocks()) {
      for (const Instruction instruction : binary_.body(block)) {
        if (!binary_.is_debug(instruction)) visit(block, instruction);
      }
      visit(block, binary_.at(block.terminator));
    }
  }

  const Type* result_type(Instruction instruction) const {
    return has_value(instruction) ? types_.find(instruction.result_type()) : nullptr;
  }

  void classify_variables() {
    std::unordered_map<Id, const Block*> first_stores;
    for_each_instruction([&](const Block& block, Instruction instruction) {
      const uint32_t opcode = instruction.opcode();
      const Type* type = result_type(instruction);
      if (opcode == spv::OpVariable && type != nullptr && type->element != nullptr && type->element->has_matrices &&
          !instruction.has(OpVariable::kInitializer)) {
        found_.set_before_use_.insert(instruction.result());
        if (type->element->kind == TypeKind::CooperativeMatrix) found_.relays_.insert(instruction.result());
        return;
      }
      const std::span<const uint32_t> words = operand_words(instruction);
      for (const uint32_t& word : words) {
        if (!found_.is_set_before_use(word)) continue;
        const Block*& store = first_stores[word];
        const bool is_pointer = &word == words.data();
        if (is_pointer && opcode == spv::OpStore && store == nullptr) {
          store = &block;
          continue;
        }
        if (!is_pointer || opcode != spv::OpLoad || store != &block) found_.relays_.erase(word);
        if (store == nullptr || !store->dominates(block)) found_.set_before_use_.erase(word);
      }
    });
  }

  // Follows the pointers through which a matrix variable may change.
  void note_pointer(Instruction instruction) {
    const Type* type = result_type(instruction);
    if (type == nullptr || type->kind != TypeKind::Pointer || type->element == nullptr) return;
    if (type->storage_class != spv::StorageClassFunction && type->storage_class != spv::StorageClassPrivate) return;
    if (instruction.opcode() == spv::OpVariable) {
      if (type->element->has_matrices) variables_[instruction.result()] = instruction.result();
    } else if (const std::optional<AccessChain> chain = access_chain_of(instruction)) {
      if (variables_.contains(chain->base)) variables_.emplace(instruction.result(), Id{variables_.at(chain->base)});
    } else {
      variables_[instruction.result()] = kAnyVariable;
    }
  }

  // Whether it is the store or a load of a relay.
  bool is_relayed(Instruction instruction) const {
    if (instruction.opcode() == spv::OpLoad) return found_.is_relay(instruction[OpLoad::kPointer]);
    return instruction.opcode() == spv::OpStore && found_.is_relay(instruction[OpStore::kPointer]);
  }

  void note_definition(const Block& block, Instruction instruction) {
    const uint32_t opcode = instruction.opcode();
    found_.can_clip_ |= opcode == kOpTensorViewSetClip;
    if (is_relayed(instruction)) {
      if (opcode == spv::OpStore) {
        relayed_[instruction[OpStore::kPointer]] = found_.origin(instruction[OpStore::kObject]);
      } else {
        const auto stored = relayed_.find(instruction[OpLoad::kPointer]);
        require(stored != relayed_.end(), "a variable is loaded before it is declared");
        found_.origins_[instruction.result()] = stored->second;
      }
      return;
    }
    note_pointer(instruction);
    const Type* type = result_type(instruction);
    if (type == nullptr || type->kind != TypeKind::CooperativeMatrix) return;
    const Site site = binary_.site_of(instruction);
    const auto source = opcode == spv::OpLoad ? variables_.find(instruction[OpLoad::kPointer]) : variables_.end();
    const bool is_loaded = source != variables_.end();
    values_[instruction.result()] = {&block, site, is_loaded ? source->second : kAnyVariable};
    found_.lifetimes_[instruction.result()] = {
        .last_use = site, .is_borrowed = is_loaded, .is_unused_phi = opcode == spv::OpPhi};
  }

  bool is_unused_phi(Instruction instruction) const {
    const MatrixLifetime* lifetime = instruction.opcode() == spv::OpPhi ? found_.find(instruction.result()) : nullptr;
    return lifetime != nullptr && lifetime->is_unused_phi;
  }

  // Calls `visit` with each operand that is a matrix, and with the id that it comes from.
  template <typename Visit>
  void for_each_use(Instruction instruction, Visit visit) {
    if (is_relayed(instruction) || is_unused_phi(instruction)) return;
    const bool skips_object = instruction.opcode() == kOpMatrixLoadTensor && !found_.can_clip_;
    for (const uint32_t& word : operand_words(instruction)) {
      const auto position = static_cast<Word>(&word - instruction.data());
      const Id id = found_.origin(word);
      if (values_.contains(id) && !(skips_object && position == OpMatrixLoadTensor::kObject)) visit(position, id);
    }
  }

  // An optimiser makes a phi of every variable that a tensor load in a loop writes.
  void find_unused_phis() {
    std::vector<Id> pending;
    const auto use = [&](Word, Id id) {
      if (std::exchange(found_.lifetimes_.at(id).is_unused_phi, false)) pending.push_back(id);
    };
    for_each_instruction([&](const Block&, Instruction instruction) { for_each_use(instruction, use); });
    while (!pending.empty()) {
      const Instruction phi = binary_.definition(pending.back());
      pending.pop_back();
      for_each_use(phi, use);
    }
  }

  bool has_changed_since(Id variable, Site site) {
    return variable == kAnyVariable ? last_write_ > site : writes_[variable] > site || writes_[kAnyVariable] > site;
  }

  void note_uses(const Block& block, Instruction instruction) {
    if (is_relayed(instruction)) return;
    const uint32_t opcode = instruction.opcode();
    const Site site = binary_.site_of(instruction);
    const Type* type = result_type(instruction);
    const bool has_matrices = type != nullptr && type->has_matrices;
    const bool keeps_operands =
        passes_operand_on(opcode) || (has_matrices && type->kind != TypeKind::CooperativeMatrix);

    // A phi where paths meet copies its operand, at the end of the block that it comes from.
    const bool copies = opcode == spv::OpPhi && block.predecessors > 1;

    bool uses_matrices = false;
    for_each_use(instruction, [&](Word position, Id id) {
      Value& value = values_.at(id);
      MatrixLifetime& lifetime = found_.lifetimes_.at(id);
      uses_matrices = true;
      const Block& user = copies ? binary_.blocks()[binary_.block_index(instruction[position + 1])] : block;
      value.uses.push_back({&user, copies ? user.terminator : site});
      value.has_alias |= keeps_operands && !copies;
      lifetime.last_use = site;
      lifetime.is_local &= value.block == &block && value.site < site && !keeps_operands;
      lifetime.is_borrowed &= !has_changed_since(value.variable, value.site);
      lifetime.is_forwarded = opcode == spv::OpStore && position == OpStore::kObject && value.site == last_obstacle_ &&
                              can_write_anywhere(binary_.at(value.site).opcode());
    });

    const bool only_reads = opcode == spv::OpLoad || access_chain_of(instruction);
    if (uses_matrices || has_matrices || !(only_reads || only_computes(opcode))) last_obstacle_ = site;
    if (only_reads) return;
    if (runs_function(opcode)) last_write_ = writes_[kAnyVariable] = site;
    for (const uint32_t word : operand_words(instruction)) {
      if (const auto found = variables_.find(word); found != variables_.end()) {
        last_write_ = writes_[found->second] = site;
      }
    }
  }

  // An `if` with no else sets the phis of its merge block before its arm runs, when the donor may still be needed.
  bool is_set_early(Instruction phi, const Block& block, Id donor) const {
    const std::span<const uint32_t> pairs = phi.from(OpPhi::kValuesAndParents);
    for (size_t pair = 0; pair + 1 < pairs.size(); pair += 2) {
      const BlockIndex merge = binary_.blocks()[binary_.block_index(pairs[pair + 1])].merge;
      if (merge != kNoBlock && &binary_.blocks()[merge] == &block && pairs[pair] != donor) return true;
    }
    return false;
  }

  void find_donor(Liveness& liveness, const Block& block, Instruction instruction) {
    const uint32_t opcode = instruction.opcode();
    const bool is_phi = opcode == spv::OpPhi && block.predecessors > 1;
    if ((!is_phi && opcode != kOpMatrixMulAdd && !only_computes(opcode)) || !values_.contains(instruction.result()))
      return;
    MatrixLifetime& result = found_.lifetimes_.at(instruction.result());
    for_each_use(instruction, [&](Word position, Id id) {
      Value& value = values_.at(id);
      const bool is_in_phi = found_.lifetimes_.at(id).donor != 0 ||
                             (binary_.at(value.site).opcode() == spv::OpPhi && value.block->predecessors > 1);
      const bool comes_first = value.block->dominates(block) && (!is_phi || value.block != &block);
      if (!is_in_phi || !comes_first || value.has_alias || result.donor != 0 || result.is_forwarded ||
          (opcode == kOpMatrixMulAdd && position != OpMatrixMulAdd::kC) ||
          (is_phi && value.given_to_phi_of == &block) ||
          liveness.may_be_used_after({&block, binary_.site_of(instruction)}, *value.block, value.uses)) {
        return;
      }
      if (is_phi) value.given_to_phi_of = &block;
      if (!is_phi || !is_set_early(instruction, block, id)) result.donor = id;
    });
  }

  const Binary& binary_;
  const TypeTable& types_;
  MatrixLifetimes& found_;
  std::unordered_map<Id, Value> values_;
  std::unordered_map<Id, Id> variables_;  // by pointer
  std::unordered_map<Id, Id> relayed_;    // by relay: what was stored
  std::unordered_map<Id, Site> writes_;   // by variable: the latest so far
  Site last_write_ = 0;
  Site last_obstacle_ = 0;  // the latest instruction that an earlier one must not be moved past
};

MatrixLifetimes::MatrixLifetimes(const Binary& binary, const TypeTable& types) { Analysis(binary, types, *this).run(); }

bool involves_matrices(const TypeTable& types, Instruction instruction) {
  if (matrix_store_pointer(instruction.opcode())) return true;
  const Type* type = has_value(instruction) ? types.find(instruction.result_type()) : nullptr;
  if (type != nullptr && type->kind == TypeKind::Pointer) type = type->element;
  return type != nullptr && type->has_matrices;
}

}  // namespace scoria::spirv
