#include "compiler/texture/residency.h"

#include <cstddef>

#include "compiler/texture/texel_source.h"
#include "runtime/residency.h"
#include "runtime/routine_context.h"

namespace scoria::texture {
namespace {

using ir::Bool;
using ir::U32;
using runtime::kSparseBlockShift;

// In 32 bits throughout, which is twice as fast as adding the offset to the address.
U32 block_of(const ir::Address& base, const U32& offset_bytes) {
  constexpr uint32_t kInBlock = runtime::kSparseBlockBytes - 1;
  const U32 carry = ((base.to<U32>() & kInBlock) + (offset_bytes & kInBlock)) >> kSparseBlockShift;
  return (base >> kSparseBlockShift).to<U32>() + (offset_bytes >> kSparseBlockShift) + carry;
}

Bool has_state(ir::Builder& builder, const U32& block, runtime::BlockState state) {
  using runtime::BlockStates;
  const ir::Address states = builder.context() + offsetof(runtime::RoutineContext, block_states);
  const auto table =
      ir::Memory::checked(load_member<ir::Address>(builder, states, offsetof(BlockStates, words)),
                          load_member<U32>(builder, states, offsetof(BlockStates, size_bytes)), ir::kConstant);
  const U32 word = builder.load<U32>(table, block / runtime::kBlockStatesInWord * sizeof(uint32_t));
  return (word >> (block & (runtime::kBlockStatesInWord - 1)) * runtime::kBlockStateBits & uint32_t{state}) != 0;
}

}  // namespace

Bool is_unbound(ir::Builder& builder, const ir::Address& base, const U32& offset_bytes) {
  return has_state(builder, block_of(base, offset_bytes), runtime::kIsUnbound);
}

Bool may_touch_unbound(ir::Builder& builder, const ir::Address& base, const U32& offset_bytes, uint32_t size_bytes) {
  const ir::Var<Bool> result(builder, false);
  builder.when(builder.any(has_state(builder, block_of(base, 0), runtime::kMayBeUnbound)), [&] {
    const U32 first = block_of(base, offset_bytes);
    const U32 last = block_of(base, offset_bytes + (size_bytes - 1));
    const U32 common(builder.read_first_lane(first));
    result.set((first != common) | (last != common) | has_state(builder, common, runtime::kIsUnbound));
  });
  return builder.any(result.get());
}

Bool is_write_dropped(ir::Builder& builder, const ir::Address& base, const U32& offset_bytes) {
  const ir::Var<Bool> result(builder, false);
  builder.when(may_touch_unbound(builder, base, offset_bytes, 1),
               [&] { result.set(is_unbound(builder, base, offset_bytes)); });
  return result.get();
}

}  // namespace scoria::texture
