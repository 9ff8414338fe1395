#include "spirv/counting.h"

#include <cstddef>

#include "observe/routine_context.h"

namespace scoria::spirv {

void count_entry(Translator& translator, uint32_t run) {
  using observe::RunCount;
  ir::Builder& builder = translator.builder();
  const size_t table =
      offsetof(observe::RoutineContext, run_counts) + index_of(translator.shader().stage) * sizeof(void*);
  const ir::Memory counts{
      builder.load<ir::Address>(ir::Memory::constant(builder.context()), table), ir::kAlwaysReadable, {}};
  const auto add = [&](size_t member_offset, const ir::U32& amount) {
    const ir::U32 offset = run * sizeof(RunCount) + member_offset;
    builder.store(counts, offset, builder.load<ir::U64>(counts, offset) + amount.to<ir::U64>());
  };
  const ir::U32 invocations = pop_count(builder.ballot(!translator.is_helper()));
  add(offsetof(RunCount, invocations), invocations);
  add(offsetof(RunCount, subgroups), min(invocations, ir::U32(1)));
}

}  // namespace scoria::spirv
