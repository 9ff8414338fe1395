#include "spirv/counting.h"

#include <cstddef>

#include "observe/routine_context.h"

namespace scoria::spirv {

void count_entry(Translator& translator, uint32_t run) {
  using observe::RunCount;
  ir::Builder& builder = translator.builder();
  const size_t table =
      offsetof(observe::RoutineContext, run_counts) + index_of(translator.shader().stage) * sizeof(void*);
  static_assert(offsetof(RunCount, invocations) == 0 && offsetof(RunCount, subgroups) == 8 &&
                offsetof(RunCount, full_subgroups) == 16 && RunCount::kFullLanes == ir::kLanesOfFullCount);
  builder.count(builder.load<ir::Address>(ir::Memory::constant(builder.context()), table), run * sizeof(RunCount),
                !translator.is_helper());
}

}  // namespace scoria::spirv
