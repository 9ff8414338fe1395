// The grammar is not at hand here, so any word of an instruction that equals an id counts as a use of it. A literal
// that does so by chance only costs a copy.

#include "compiler/spirv/translate/matrix/lifetimes.h"

#include "compiler/spirv/read/access_chain.h"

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
    find_relays();
    for_each_instruction([&](const Block& block, Instruction instruction) { note_definition(block, instruction); });
    for_each_instruction([&](const Block& block, Instruction instruction) { note_uses(block, instruction); });
    for (auto& [id, lifetime] : found_.lifetimes_) {
      lifetime.is_borrowed &= lifetime.is_local;
      lifetime.is_forwarded &= lifetime.is_local && values_.at(id).uses == 1;
    }
  }

 private:
  struct Value {
    const Block* block = nullptr;
    Site site = 0;
    Id variable = kAnyVariable;  // that it is loaded from
    uint32_t uses = 0;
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

  void find_relays() {
    std::unordered_map<Id, const Block*> stored_in;
    for_each_instruction([&](const Block& block, Instruction instruction) {
      const uint32_t opcode = instruction.opcode();
      const Type* type = result_type(instruction);
      if (opcode == spv::OpVariable && type != nullptr && type->element != nullptr &&
          type->element->kind == TypeKind::CooperativeMatrix && !instruction.has(OpVariable::kInitializer)) {
        found_.relays_.insert(instruction.result());
        return;
      }
      const std::span<const uint32_t> words = operand_words(instruction);
      for (const uint32_t& word : words) {
        if (!found_.is_relay(word)) continue;
        const Block*& store = stored_in[word];
        const bool is_pointer = &word == words.data();
        if (is_pointer && opcode == spv::OpStore && store == nullptr) {
          store = &block;
        } else if (!is_pointer || opcode != spv::OpLoad || store != &block) {
          found_.relays_.erase(word);
        }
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
    if (is_relayed(instruction)) {
      if (opcode == spv::OpStore) {
        relayed_[instruction[OpStore::kPointer]] = found_.origin(instruction[OpStore::kObject]);
      } else {
        found_.origins_[instruction.result()] = relayed_.at(instruction[OpLoad::kPointer]);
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
    found_.lifetimes_[instruction.result()] = {.last_use = site, .is_borrowed = is_loaded};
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

    bool uses_matrices = false;
    for (const uint32_t word : operand_words(instruction)) {
      const auto found = values_.find(found_.origin(word));
      if (found == values_.end()) continue;
      auto& [id, value] = *found;
      MatrixLifetime& lifetime = found_.lifetimes_.at(id);
      uses_matrices = true;
      ++value.uses;
      lifetime.last_use = site;
      lifetime.is_local &= value.block == &block && value.site < site && !keeps_operands;
      lifetime.is_borrowed &= !has_changed_since(value.variable, value.site);
      lifetime.is_forwarded = opcode == spv::OpStore && word == instruction[OpStore::kObject] &&
                              value.site == last_obstacle_ && can_write_anywhere(binary_.at(value.site).opcode());
    }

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
