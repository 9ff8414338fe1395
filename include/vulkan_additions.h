// Vulkan's core header, and the API that Scoria uses beyond the oldest headers it builds with (1.3.239). Each block is
// guarded by its extension's own macro, so it vanishes under newer headers.
//
// New values of old enums are constants here, not enumerators: to use one as a case label, switch on an integer.

#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

// Later files use the names of earlier ones.
// clang-format off
#include "vulkan_additions/promoted_to_1_4.h"
#include "vulkan_additions/vulkan_1_4.h"
#include "vulkan_additions/pipelines.h"
#include "vulkan_additions/maintenance.h"
#include "vulkan_additions/diagnostics.h"
// clang-format on
