#include "compiler/spirv/translate/memory/sparse_writes.h"

#include "runtime/residency.h"

namespace scoria::spirv {

uint32_t sparse_targets(Translator& translator) {
  if (!translator.shader().has_sparse_residency) return 0;
  if (const Trial* trial = translator.trial()) {
    trial->usage.has_sparse_key_word = true;
    return 0;
  }
  // Such code is only shown, as a pipeline executable, and should be what a command would get now.
  if (translator.key().empty()) return runtime::live_sparse_targets();
  return translator.key()[translator.usage().key_words - 1];
}

bool may_be_unbound(Translator& translator, const Pointer& pointer) {
  if (!pointer.is_device_memory()) return false;
  const uint32_t targets = sparse_targets(translator);
  return pointer.space == Space::Texel ? targets != 0 : (targets & runtime::kSparseBuffers) != 0;
}

}  // namespace scoria::spirv
