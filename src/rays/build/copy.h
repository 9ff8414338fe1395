// Copies of acceleration structures. A structure has no gaps, so to compact one is to clone it. All throw Error if the
// target is too small.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "rays/build/parallel.h"
#include "rays/structure_finder.h"

namespace scoria::rays {

void clone(const Structure& source, uint64_t target, StructureFinder& finder, ParallelFor parallel_for);

// The driver's UUID and that of the layout, which serialised data starts with.
using VersionData = std::array<uint8_t, 2 * VK_UUID_SIZE>;

// Serialised data has an address for each instance that the build was given, and 0 for an inactive one.
uint64_t serialised_pointer_count(const Header& header);
uint64_t serialised_bytes(const Header& header);

void serialise(const Structure& source, const VersionData& version, std::span<std::byte> target,
               ParallelFor parallel_for);
// `source` may be longer than the data. Gives the header of the structure. Throws Error if they are of another version,
// or damaged.
Header deserialise(std::span<const std::byte> source, const VersionData& version, uint64_t target,
                   StructureFinder& finder, ParallelFor parallel_for);

}  // namespace scoria::rays
