#include "compiler/spirv/translate/flow/counting.h"

#include <cstddef>

#include "runtime/routine_context.h"

namespace scoria::spirv {

void count_entry(Translator& translator, uint32_t run) {
  // A trial only needs to know that helpers are asked for. Its code decides the lane count, which counting must not
  // change.
  if (translator.trial() != nullptr) {
    if (translator.shader().stage == ShaderStage::Fragment) {
      translator.access_word(translator.shader().interface.implied_input(BuiltIn::HelperInvocation, 0));
    }
    return;
  }
  using runtime::RunCount;
  ir::Builder& builder = translator.builder();
  const size_t table =
      offsetof(runtime::RoutineContext, run_counts) + stage_index(translator.shader().stage) * sizeof(void*);
  static_assert(offsetof(RunCount, invocations) == 0 && offsetof(RunCount, subgroups) == 8 &&
                offsetof(RunCount, full_subgroups) == 16);
  builder.count(builder.load<ir::Address>(ir::Memory::constant(builder.context()), table), run * sizeof(RunCount),
                !translator.is_helper());
}

}  // namespace scoria::spirv
