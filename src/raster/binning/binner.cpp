#include "raster/binning/binner.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>

#include "base/bits.h"
#include "platform/simd/simd.h"
#include "runtime/thread_context.h"

namespace scoria::raster {
namespace {

// Bounds the memory of a batch of many large primitives.
constexpr size_t kMaxListedPairs = size_t{1} << 20;

constexpr auto kAscendingIndices = [] {
  std::array<uint16_t, kMaxChunkPrimitives> indices{};
  std::iota(indices.begin(), indices.end(), uint16_t{0});
  return indices;
}();

// `visit` gets each tile's index within `all`.
template <typename Visit>
void for_each_tile(const TileRect& tiles, const TileRect& all, const Visit& visit) {
  const uint32_t first = (tiles.top - all.top) * all.width() + tiles.left - all.left;
  if (tiles.left == tiles.right && tiles.top == tiles.bottom) [[likely]] {
    visit(first);
    return;
  }
  for (uint32_t row = 0; row < tiles.height(); ++row) {
    for (uint32_t column = 0; column < tiles.width(); ++column) visit(first + row * all.width() + column);
  }
}

}  // namespace

void Binner::reset(const TileGrid& grid, uint32_t view_mask) {
  grid_ = grid;
  view_mask_ = view_mask;
  arena_.reset();
  entries_.clear();
}

void Binner::begin(const QueuedCommand& command, runtime::ThreadContext& context) {
  command_ = &command;
  context_ = &context;
}

void Binner::submit(const PrimitiveBatch& batch) {
  if (command_->plan == nullptr) return;
  const runtime::InnerPhase phase(*context_, runtime::Phase::Setup);
  context_->counters[runtime::Counter::PrimitivesCulled] += culler_.cull(*command_->plan, batch);
  if (culler_.primitives().empty()) return;
  const Chunk& chunk = keep(batch);
  if (view_mask_ != 0) {
    bin(chunk, std::span(kAscendingIndices).first(culler_.primitives().size()), batch.view);
  } else {
    bin_layers(chunk);
  }
}

const Chunk& Binner::keep(const PrimitiveBatch& batch) {
  const std::span<const Primitive> primitives = culler_.primitives();
  Chunk& chunk = *arena_.make<Chunk>();
  chunk.command = command_;
  chunk.view = batch.view;
  chunk.kind = culler_.kind();
  chunk.primitives = arena_.copy(primitives.data(), primitives.size()).data();
  if (chunk.kind != PrimitiveKind::Triangle)
    chunk.extras = arena_.copy(culler_.extras().data(), primitives.size()).data();
  chunk.vertices = keep_vertices(batch);
  return chunk;
}

uintptr_t Binner::keep_vertices(const PrimitiveBatch& batch) {
  static_assert(offsetof(Primitive, provoking) == sizeof(Primitive::vertex));
  simd::Uints4 lowest = ~simd::Uints4{};
  simd::Uints4 highest{};
  for (const Primitive& primitive : culler_.primitives()) {
    const auto offsets = simd::load<simd::Uints4>(&primitive);
    lowest = offsets < lowest ? offsets : lowest;
    highest = offsets > highest ? offsets : highest;
  }
  using Offsets = std::array<uint32_t, 4>;
  const uint32_t first = std::ranges::min(std::bit_cast<Offsets>(lowest));
  const size_t size_bytes = std::ranges::max(std::bit_cast<Offsets>(highest)) - first + batch.vertex_bytes;
  // Routines load varyings four at a time.
  auto* kept = static_cast<std::byte*>(arena_.allocate(size_bytes + sizeof(Offsets), sizeof(Offsets)));
  std::memcpy(kept, batch.vertices + first, size_bytes);
  std::memset(kept + size_bytes, 0, sizeof(Offsets));
  return reinterpret_cast<uintptr_t>(kept) - first;
}

void Binner::bin_layers(const Chunk& chunk) {
  const std::span<const Primitive> primitives = culler_.primitives();
  const std::span<const uint16_t> ascending = std::span(kAscendingIndices).first(primitives.size());
  const auto layer_of = [&](uint16_t index) { return primitives[index].layer; };
  // With one layer, whatever the shader wrote selects it.
  if (grid_.layers() == 1) {
    bin(chunk, ascending, 0);
    return;
  }
  const std::span<uint16_t> sorted = arena_.copy(ascending.data(), ascending.size());
  if (!std::ranges::is_sorted(sorted, {}, layer_of)) {
    std::ranges::sort(sorted, {}, [&](uint16_t index) { return uint32_t{layer_of(index)} << 16 | index; });
  }
  for (auto first = sorted.begin(); first != sorted.end();) {
    const auto end = std::ranges::upper_bound(first, sorted.end(), layer_of(*first), {}, layer_of);
    bin(chunk, {first, end}, layer_of(*first));
    first = end;
  }
}

// The indices must outlive the entries.
void Binner::bin(const Chunk& chunk, std::span<const uint16_t> indices, uint32_t layer) {
  if (layer >= grid_.layers()) return;
  const std::span<const TileRect> tiles = culler_.tiles();
  TileRect all = tiles[indices[0]];
  size_t pair_count = 0;
  for (const uint16_t index : indices) {
    const TileRect& own = tiles[index];
    all = {std::min(all.left, own.left), std::min(all.top, own.top), std::max(all.right, own.right),
           std::max(all.bottom, own.bottom)};
    pair_count += own.area();
  }
  // Without a list for each tile, every tile sets up all the primitives, eight at a time, and rejects those that miss
  // it. For a few primitives that is cheaper than making the lists.
  const size_t vectors_without_lists = divide_up(indices.size(), simd::kWidth) * all.area();
  const bool lists_pay = all.area() > 1 && (vectors_without_lists > pair_count || indices.size() > simd::kWidth);
  if (lists_pay && pair_count <= kMaxListedPairs) {
    list_by_tile(chunk, indices, all, pair_count, layer);
  } else {
    add_everywhere(all, layer, {0, static_cast<uint32_t>(indices.size()), &chunk, indices.data()});
  }
}

void Binner::list_by_tile(const Chunk& chunk, std::span<const uint16_t> indices, const TileRect& all, size_t pair_count,
                          uint32_t layer) {
  const std::span<const TileRect> tiles = culler_.tiles();
  tile_cursors_.assign(all.area(), 0);
  uint32_t* const cursors = tile_cursors_.data();
  for (const uint16_t index : indices) for_each_tile(tiles[index], all, [&](uint32_t tile) { ++cursors[tile]; });

  auto* lists = static_cast<uint16_t*>(arena_.allocate(pair_count * sizeof(uint16_t), alignof(uint16_t)));
  uint32_t start = 0;
  for (uint32_t row = all.top, tile = 0; row <= all.bottom; ++row) {
    for (uint32_t column = all.left; column <= all.right; ++column, ++tile) {
      const uint32_t count = cursors[tile];
      if (count == 0) continue;
      entries_.push_back({grid_.number_of(column, row, layer), count, &chunk, lists + start});
      cursors[tile] = start;
      start += count;
    }
  }
  for (const uint16_t index : indices) {
    for_each_tile(tiles[index], all, [&](uint32_t tile) { lists[cursors[tile]++] = index; });
  }
}

void Binner::add_everywhere(const TileRect& tiles, uint32_t layer, BinEntry entry) {
  for (uint32_t row = tiles.top; row <= tiles.bottom; ++row) {
    for (uint32_t column = tiles.left; column <= tiles.right; ++column) {
      entry.tile = grid_.number_of(column, row, layer);
      entries_.push_back(entry);
    }
  }
}

void Binner::add_clear(const QueuedCommand& command) {
  const QueuedClear& clear = *command.clear;
  const BinEntry entry{.chunk = arena_.make<Chunk>(Chunk{.command = &command})};
  const auto add_layer = [&](uint32_t layer) { add_everywhere(TileRect::covering(clear.rect), layer, entry); };
  if (view_mask_ != 0) {
    for_each_bit(view_mask_, add_layer);
    return;
  }
  const uint64_t end = std::min<uint64_t>(uint64_t{clear.first_layer} + clear.layer_count, grid_.layers());
  for (uint32_t layer = clear.first_layer; layer < end; ++layer) add_layer(layer);
}

}  // namespace scoria::raster
