#pragma once

#include <vulkan/vulkan_core.h>

#include "compiler/texture/texel.h"
#include "format/surface.h"
#include "runtime/thread_context.h"

// Work on a box of one surface, done on the calling thread: what a tile, a present or a piece of a command needs.
// Unbound pages of a sparse target are left alone.
namespace scoria::transfer {

// Every sample of the box.
void fill_surface(const format::Surface& surface, const format::Box& box, const texture::PackedTexel& texel);

struct Origin {
  uint32_t x = 0;
  uint32_t y = 0;
  uint32_t slice = 0;
};

// Where part of a box lands, if the whole lands at `origin`.
inline Origin origin_of_part(const format::Box& part, const format::Box& whole, const Origin& origin) {
  return {origin.x + (part.x - whole.x), origin.y + (part.y - whole.y), origin.slice + (part.slice - whole.slice)};
}

// The surfaces have blocks of one size, and any tilings. The samples that the target has are copied.
void copy_surface(const format::Surface& source, const format::Box& box, const format::Surface& target,
                  const Origin& target_origin);

// The same memory, with sRGB taken as UNORM: a resolve from it averages the stored values, and not the light.
format::Surface without_transfer_function(format::Surface surface);

// Any format and any mode but NONE. The target has one sample and the source's channels.
void resolve_surface(runtime::ThreadContext& context, const format::Surface& source, const format::Box& box,
                     const format::Surface& target, const Origin& target_origin, VkResolveModeFlagBits mode);

}  // namespace scoria::transfer
