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
  const auto table =
      builder.load<ir::Address>(ir::Memory::constant(builder.context()), offsetof(runtime::RoutineContext, run_counts));
  static_assert(offsetof(RunCount, invocations) == 0 && offsetof(RunCount, subgroups) == 8 &&
                offsetof(RunCount, full_subgroups) == 16);
  builder.count(builder.load<ir::Address>(ir::Memory::constant(table), translator.slot() * sizeof(void*)),
                run * sizeof(RunCount), !translator.is_helper());
}

}  // namespace scoria::spirv
