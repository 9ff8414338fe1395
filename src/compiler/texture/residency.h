#pragma once

#include <cstdint>

#include "compiler/ir/builder.h"

// Looks up runtime/residency.h's table from generated code. Any address may be asked about.
namespace scoria::texture {

// Whether the byte is in an unbound block of a sparse resource. It costs a gather.
ir::Bool is_unbound(ir::Builder& builder, const ir::Address& base, const ir::U32& offset_bytes);

// One answer for all active lanes. False means that none of their bytes is unbound. It is quick where the base is not
// in a resource with sparse residency, or all the bytes are in one block.
ir::Bool may_touch_unbound(ir::Builder& builder, const ir::Address& base, const ir::U32& offset_bytes,
                           uint32_t size_bytes);

// For an aligned write, which lies in one block: is_unbound, behind the test above.
ir::Bool is_write_dropped(ir::Builder& builder, const ir::Address& base, const ir::U32& offset_bytes);

}  // namespace scoria::texture
