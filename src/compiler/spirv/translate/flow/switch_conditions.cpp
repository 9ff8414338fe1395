#include "compiler/spirv/translate/flow/switch_conditions.h"

#include <algorithm>
#include <bit>
#include <cstddef>

#include "compiler/spirv/read/flow_graph.h"

namespace scoria::spirv {
namespace {

using ir::Op;
using ir::U32;

// A table is used if it saves more comparisons than this, which is about what searching it costs.
constexpr size_t kMinSavedComparisons = 64;

struct TableEntry {
  uint64_t literal;
  uint64_t target_index;
};

}  // namespace

SwitchConditions::SwitchConditions(Translator& translator, Instruction instruction)
    : selector_(translator.scalar(instruction[OpSwitch::kSelector])),
      integers_(*translator.get(instruction[OpSwitch::kSelector]).type),
      default_target_(translator.binary().block_index(instruction[OpSwitch::kDefault])) {
  std::vector<SwitchCase> cases = switch_cases(translator.binary(), instruction);
  std::erase_if(cases, [&](const SwitchCase& entry) { return entry.target == default_target_; });
  std::ranges::sort(cases, {}, [](const SwitchCase& entry) { return std::pair(entry.target, entry.literal); });
  for (const SwitchCase& entry : cases) {
    if (targets_.empty() || targets_.back().block != entry.target) targets_.push_back({entry.target, {}});
    // The literal of a narrow signed type is sign-extended, and the selector is not.
    targets_.back().literals.push_back(entry.literal & integers_.all_ones());
  }
  if (!selector_.is_constant() && cases.size() > targets_.size() + kMinSavedComparisons) {
    target_index_ = look_up_target(translator.builder());
  }
}

ir::Bool SwitchConditions::condition(uint32_t index) const {
  if (target_index_.is_set()) return target_index_ == index;
  ir::Bool matches = false;
  for (const uint64_t literal : targets_[index].literals) {
    matches |= ir::Bool(ir::apply(Op::Eq, selector_, integers_.constant(literal)));
  }
  return matches;
}

// A binary search, with no branches, for the last literal that is not above the selector.
U32 SwitchConditions::look_up_target(ir::Builder& builder) const {
  std::vector<TableEntry> table;
  for (uint32_t index = 0; index < target_count(); ++index) {
    for (const uint64_t literal : targets_[index].literals) table.push_back({literal, index});
  }
  std::ranges::sort(table, {}, [](const TableEntry& entry) { return std::pair(entry.literal, entry.target_index); });

  const ir::Memory memory = ir::Memory::constant(builder.constant_data(std::as_bytes(std::span(table))));
  const auto literal_at = [&](const U32& position) {
    return builder.load(memory, position * sizeof(TableEntry), integers_.type(), 1)[0];
  };
  const auto last = static_cast<uint32_t>(table.size() - 1);
  U32 position = 0;
  for (uint32_t step = std::bit_floor(last); step != 0; step /= 2) {
    const U32 probe = min(position + step, U32(last));
    position = select(ir::Bool(ir::apply(Op::LeU, literal_at(probe), selector_)), probe, position);
  }
  const U32 found = builder.load<U32>(memory, position * sizeof(TableEntry) + offsetof(TableEntry, target_index));
  return select(ir::Bool(ir::apply(Op::Eq, literal_at(position), selector_)), found, U32(target_count()));
}

}  // namespace scoria::spirv
