#include "wsi/damage.h"

#include <algorithm>

namespace scoria::wsi {
namespace {

// A rectangle by its edges, in a type that no offset plus extent overflows.
struct Edges {
  int64_t left;
  int64_t top;
  int64_t right;
  int64_t bottom;
};

Edges edges_of(const VkRect2D& rectangle) {
  const auto [x, y] = rectangle.offset;
  return {x, y, int64_t{x} + rectangle.extent.width, int64_t{y} + rectangle.extent.height};
}

VkRect2D rectangle_of(const Edges& edges) {
  return {{static_cast<int32_t>(edges.left), static_cast<int32_t>(edges.top)},
          {static_cast<uint32_t>(edges.right - edges.left), static_cast<uint32_t>(edges.bottom - edges.top)}};
}

bool contains(const Edges& outer, const Edges& inner) {
  return outer.left <= inner.left && outer.top <= inner.top && outer.right >= inner.right &&
         outer.bottom >= inner.bottom;
}

Edges bounding_box(const Edges& a, const Edges& b) {
  return {std::min(a.left, b.left), std::min(a.top, b.top), std::max(a.right, b.right), std::max(a.bottom, b.bottom)};
}

Edges intersection(const Edges& a, const Edges& b) {
  return {std::max(a.left, b.left), std::max(a.top, b.top), std::min(a.right, b.right), std::min(a.bottom, b.bottom)};
}

}  // namespace

Damage Damage::whole(VkExtent2D extent) {
  Damage damage(extent);
  damage.add({.extent = extent});
  return damage;
}

void Damage::add(const VkRect2D& rectangle) {
  Edges added = intersection(edges_of(rectangle), edges_of({.extent = extent_}));
  if (added.left >= added.right || added.top >= added.bottom) return;
  if (std::ranges::any_of(rectangles(), [&](const VkRect2D& old) { return contains(edges_of(old), added); })) return;

  const auto is_covered = [&](const VkRect2D& old) { return contains(added, edges_of(old)); };
  const auto kept_end = std::remove_if(rectangles_.begin(), rectangles_.begin() + count_, is_covered);
  count_ = static_cast<uint32_t>(kept_end - rectangles_.begin());
  if (count_ == kMaxRectangles) {
    for (const VkRect2D& old : rectangles()) added = bounding_box(added, edges_of(old));
    clear();
  }
  rectangles_[count_++] = rectangle_of(added);
}

void Damage::add(const Damage& more) {
  for (const VkRect2D& rectangle : more.rectangles()) add(rectangle);
}

}  // namespace scoria::wsi
