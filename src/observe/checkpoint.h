#pragma once

#include <optional>

namespace scoria::observe {

// The marker of the last vkCmdSetCheckpointNV, if there was one. It may be any value, and is never dereferenced.
using Checkpoint = std::optional<const void*>;

}  // namespace scoria::observe
