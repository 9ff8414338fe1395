#include "rays/build/build.h"

#include <algorithm>
#include <cstring>
#include <memory>
#include <new>

#include "platform/os/mapping.h"
#include "rays/build/copy.h"
#include "rays/build/refit.h"
#include "rays/build/tree.h"
#include "runtime/residency.h"

namespace scoria::rays {
namespace {

// Smaller builds run side by side, each on one thread.
constexpr uint64_t kLeastSharedBuild = uint64_t{8} * kChunkSize;

// The driver's own, and not the application's scratch buffer, which something else could overwrite meanwhile.
class ReferenceArrays {
 public:
  explicit ReferenceArrays(uint32_t count) : count_(count) {
    const size_t size_bytes = 2 * count_ * sizeof(Reference);
    if (size_bytes < os::kHugePageBytes) {
      small_ = std::make_unique_for_overwrite<Reference[]>(2 * count_);
    } else if (large_ = os::Mapping::huge_zeros(size_bytes); !large_) {
      throw std::bad_alloc();
    }
  }

  Reference* operator[](uint32_t which) const {
    return (large_ ? reinterpret_cast<Reference*>(large_.data()) : small_.get()) + which * count_;
  }

 private:
  size_t count_;
  std::unique_ptr<Reference[]> small_;
  os::Mapping large_;
};

Extent extent_of(PrimitiveKind kind, const Geometry& geometry, uint32_t index, StructureFinder& finder) {
  if (kind == PrimitiveKind::Box) return read_box(geometry, index);
  std::array<Point, 3> corners;
  if (kind == PrimitiveKind::Triangle) return read_triangle(geometry, index, corners);
  runtime::InstanceRecord record;
  return read_instance(geometry, index, finder, record);
}

// Of the active primitives, in the order of the input.
Range gather_references(const Build& build, const ReferenceArrays& arrays, const LiveTables& tables,
                        ParallelFor parallel_for) {
  std::vector<uint32_t> ends;
  ends.reserve(build.geometries.size());
  uint32_t total = 0;
  for (const Geometry& geometry : build.geometries) ends.push_back(total += geometry.count);
  std::vector<Range> chunks(divide_up(total, kChunkSize));
  parallel_for(static_cast<uint32_t>(chunks.size()), [&](uint32_t number) {
    StructureFinder finder(tables);
    Range chunk{.box = Box::empty(), .array = arrays[0], .first = number * kChunkSize};
    auto geometry = static_cast<uint32_t>(std::ranges::upper_bound(ends, chunk.first) - ends.begin());
    for (uint32_t input = chunk.first; input < std::min(total, chunk.first + kChunkSize); ++input) {
      while (input >= ends[geometry]) ++geometry;
      const Geometry& given = build.geometries[geometry];
      const uint32_t index = input - (ends[geometry] - given.count);
      const Extent extent = extent_of(build.kind, given, index, finder);
      if (!extent.is_active) continue;
      const Box box = extent.box.is_empty() ? Box{} : extent.box;
      chunk.box.join(box);
      chunk.array[chunk.first + chunk.count++] =
          Reference::of(box, index, kLeafMark | (given.is_opaque ? kOpaqueBit : 0) | geometry);
    }
    chunks[number] = chunk;
  });

  Range all{Box::empty(), arrays[0], arrays[1]};
  for (const Range& chunk : chunks) {
    if (chunk.first != all.count) std::copy(chunk.begin(), chunk.end(), all.array + all.count);
    all.count += chunk.count;
    all.box.join(chunk.box);
  }
  return all;
}

Structure start_build(const Build& build, const LiveTables& tables, ParallelFor parallel_for) {
  const auto input_count = static_cast<uint32_t>(build.input_count());
  const uint64_t needed_bytes = max_size_bytes(build.kind, input_count);
  const uint64_t capacity_bytes = StructureFinder(tables).capacity_bytes(build.target);
  if (needed_bytes > capacity_bytes) {
    fail_invalid("the build needs an acceleration structure of %lu bytes, and its target has %lu", needed_bytes,
                 capacity_bytes);
  }
  const ReferenceArrays arrays(input_count);
  const Range all = gather_references(build, arrays, tables, parallel_for);
  Structure structure{reinterpret_cast<std::byte*>(build.target),
                      {.kind = build.kind, .input_count = input_count, .primitive_count = all.count}};
  // So that equal builds give equal bytes.
  std::fill(structure.primitives() + uint64_t{all.count} * primitive_bytes(build.kind), structure.nodes(), std::byte{});
  structure.header.node_count = write_tree(structure, all, parallel_for);
  std::memcpy(structure.data, &structure.header, sizeof(Header));
  return structure;
}

Structure start_update(const Build& build, const LiveTables& tables, ParallelFor parallel_for) {
  StructureFinder finder(tables);
  Structure structure = finder.find(build.source, Level::Either);
  if (structure.header.kind != build.kind && structure.header.input_count != 0) {
    fail_invalid("an update has another type of geometry than its build had");
  }
  if (build.target != build.source) clone(structure, build.target, finder, parallel_for);
  structure.data = reinterpret_cast<std::byte*>(build.target);
  return structure;
}

void build_one(const Build& build, const LiveTables& tables, ParallelFor parallel_for) {
  const uint32_t most = build.kind == PrimitiveKind::Instance ? kMaxInstances : kMaxPrimitives;
  if (build.input_count() > most || build.geometries.size() > kMaxGeometries) {
    fail_invalid("%lu primitives in %zu geometries are past a limit", build.input_count(), build.geometries.size());
  }
  const Structure structure = (build.source != 0 ? start_update : start_build)(build, tables, parallel_for);
  refit(structure, build.geometries, tables, parallel_for);
  runtime::erase_unbound(structure.data, structure.header.size_bytes());
}

}  // namespace

uint64_t Build::input_count() const {
  uint64_t count = 0;
  for (const Geometry& geometry : geometries) count += geometry.count;
  return count;
}

void build(std::span<const Build> builds, const LiveTables& tables, ParallelFor parallel_for) {
  std::vector<const Build*> small;
  for (const Build& each : builds) {
    if (builds.size() > 1 && each.input_count() < kLeastSharedBuild) {
      small.push_back(&each);
    } else {
      build_one(each, tables, parallel_for);
    }
  }
  parallel_for(static_cast<uint32_t>(small.size()),
               [&](uint32_t index) { build_one(*small[index], tables, kInOrder); });
}

}  // namespace scoria::rays
