#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "compiler/spirv/read/types.h"

// Walks over the members and elements of a type. Arrays may nest to any depth, so these do not recurse.
namespace scoria::spirv {

// Visits a tree in pre-order. `visit(node)` returns how many children to go into, and `child_of(node, index)` makes
// each of them just before its visit.
template <typename Node, typename Visit, typename ChildOf>
void walk_tree(Node root, Visit visit, ChildOf child_of) {
  struct Level {
    Node parent;
    uint32_t child_count;
    uint32_t next_child;
  };
  std::vector<Level> path;
  for (Node node = std::move(root);;) {
    if (const uint32_t child_count = visit(node); child_count != 0) path.push_back({std::move(node), child_count, 0});
    if (path.empty()) return;
    Level& level = path.back();
    node = child_of(level.parent, level.next_child++);
    if (level.next_child == level.child_count) path.pop_back();
  }
}

// A member, element, column or component, at any depth, and where it starts in the whole value.
struct TypePart {
  const Type* type = nullptr;
  uint32_t first_scalar = 0;
  uint32_t packed_offset_bytes = 0;

  TypePart child(uint32_t index) const {
    if (type->kind == TypeKind::Struct) {
      const Member& member = type->members[index];
      return {member.type, first_scalar + member.first_scalar, packed_offset_bytes + member.packed_offset_bytes};
    }
    const Type* element = type->element;
    return {element, first_scalar + index * element->scalar_count, packed_offset_bytes + index * element->packed_bytes};
  }
};

// Visits the whole and each part that holds scalars. `visit(part)` returns whether to go on into that part's own parts.
template <typename Visit>
void for_each_part(const Type& whole, Visit visit) {
  walk_tree(
      TypePart{&whole},
      [&](const TypePart& part) { return part.type->scalar_count != 0 && visit(part) ? part.type->child_count() : 0; },
      [](const TypePart& part, uint32_t index) { return part.child(index); });
}

}  // namespace scoria::spirv
