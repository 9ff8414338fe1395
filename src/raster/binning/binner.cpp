#include "raster/binning/binner.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>
#include <utility>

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
void for_each_tile(TileRect tiles, TileRect all, const Visit& visit) {
  const uint32_t first = (tiles.top - all.top) * all.width() + tiles.left - all.left;
  if (tiles.left == tiles.right && tiles.top == tiles.bottom) [[likely]] {
    visit(first);
    return;
  }
  for (uint32_t row = 0; row < tiles.height(); ++row) {
    for (uint32_t column = 0; column < tiles.width(); ++column) visit(first + row * all.width() + column);
  }
}

void write_indices(uint16_t* list, uint32_t first, uint32_t count) {
  if (count == 1) {
    *list = static_cast<uint16_t>(first);
  } else {
    std::memcpy(list, &kAscendingIndices[first], count * sizeof(uint16_t));
  }
}

// The least and the greatest offset of the primitives' vertices.
[[gnu::noinline]] std::array<uint32_t, 2> vertex_range_of(std::span<const Primitive> primitives) {
  static_assert(offsetof(Primitive, provoking) == sizeof(Primitive::vertex));
  simd::Uints4 low = ~simd::Uints4{};
  simd::Uints4 high{};
  for (const Primitive& primitive : primitives) {
    const auto offsets = simd::load<simd::Uints4>(&primitive);
    low = offsets < low ? offsets : low;
    high = offsets > high ? offsets : high;
  }
  return {std::min<uint32_t>({low[0], low[1], low[2], low[3]}),
          std::max<uint32_t>({high[0], high[1], high[2], high[3]})};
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
  context_->counters[runtime::Counter::PrimitivesCulled] += culler_.cull(*command_, grid_.area(), batch);
  if (culler_.primitives().empty()) return;
  const Chunk& chunk = keep(batch);
  // With one layer, whatever the shader wrote selects it.
  const bool by_layer = view_mask_ == 0 && grid_.layers() != 1;
  find_runs(by_layer);
  by_layer ? bin_layers(chunk) : bin(chunk, runs_, view_mask_ != 0 ? batch.view : 0);
}

const Chunk& Binner::keep(const PrimitiveBatch& batch) {
  const std::span<const Primitive> primitives = culler_.primitives();
  Chunk& chunk = command_->plan->is_conservative() ? keep_outlines() : *arena_.make<Chunk>();
  chunk.command = command_;
  chunk.resources = command_->geometry.draw->bindings.resources;
  chunk.view = batch.view;
  chunk.kind = culler_.kind();
  chunk.scissors = arena_.copy(culler_.scissors().data(), culler_.scissors().size());
  chunk.primitives = arena_.copy(primitives.data(), primitives.size()).data();
  if (chunk.kind != PrimitiveKind::Triangle)
    chunk.extras = arena_.copy(culler_.extras().data(), primitives.size()).data();
  chunk.vertices = keep_vertices(batch);
  return chunk;
}

Chunk& Binner::keep_outlines() {
  ConservativeChunk& chunk = *arena_.make<ConservativeChunk>();
  chunk.corners = arena_.copy(culler_.corners().data(), culler_.corners().size()).data();
  chunk.first_corners = arena_.copy(culler_.first_corners().data(), culler_.first_corners().size()).data();
  return chunk;
}

uintptr_t Binner::keep_vertices(const PrimitiveBatch& batch) {
  const auto [first, last] = vertex_range_of(culler_.primitives());
  const size_t size_bytes = last - first + batch.vertex_bytes;
  // Varyings are loaded four at a time.
  auto* kept = static_cast<std::byte*>(arena_.allocate(size_bytes + kGroupBytes, kGroupBytes));
  std::memcpy(kept, batch.vertices + first, size_bytes);
  std::memset(kept + size_bytes, 0, kGroupBytes);
  return reinterpret_cast<uintptr_t>(kept) - first;
}

void Binner::find_runs(bool by_layer) {
  constexpr uint32_t kStep = 32;
  const std::span<const Primitive> primitives = culler_.primitives();
  const TileRect* const tiles = culler_.tiles().data();
  const auto count = static_cast<uint32_t>(primitives.size());
  runs_.clear();
  uint32_t start = 0;
  for (uint32_t first = 0; first < count; first += kStep) {
    // A bit for each primitive that is the last of its run.
    const uint32_t in_step = std::min(count - first, kStep);
    uint32_t ends = first + in_step == count ? 1U << (in_step - 1) : 0;
    for (uint32_t index = 0; index < in_step; index += simd::kWidth) {
      const TileRect* const eight = tiles + first + index;
      ends |= simd::lane_bits(simd::load<simd::Ints>(eight) != simd::load<simd::Ints>(eight + 1)) << index;
    }
    for (uint32_t index = first; by_layer && index < std::min(first + kStep, count - 1); ++index) {
      if (primitives[index].layer != primitives[index + 1].layer) ends |= 1U << (index - first);
    }
    for_each_bit(ends & UINT32_MAX >> (kStep - in_step), [&](uint32_t bit) {
      const uint32_t end = first + bit + 1;
      runs_.push_back({tiles[start], static_cast<uint16_t>(start), static_cast<uint16_t>(end - start)});
      start = end;
    });
  }
}

void Binner::bin_layers(const Chunk& chunk) {
  const auto layer_of = [&](const Run& run) { return chunk.primitives[run.first].layer; };
  if (!std::ranges::is_sorted(runs_, {}, layer_of)) {
    std::ranges::sort(runs_, {}, [&](const Run& run) { return uint32_t{layer_of(run)} << 16 | run.first; });
  }
  for (auto first = runs_.begin(); first != runs_.end();) {
    const auto end = std::ranges::upper_bound(first, runs_.end(), layer_of(*first), {}, layer_of);
    bin(chunk, {first, end}, layer_of(*first));
    first = end;
  }
}

void Binner::bin(const Chunk& chunk, std::span<const Run> runs, uint32_t layer) {
  if (layer >= grid_.layers()) return;
  TileRect all = runs[0].tiles;
  uint32_t count = 0;
  size_t pair_count = 0;
  for (const Run& run : runs) {
    const TileRect& own = run.tiles;
    all = {std::min(all.left, own.left), std::min(all.top, own.top), std::max(all.right, own.right),
           std::max(all.bottom, own.bottom)};
    count += run.count;
    pair_count += size_t{own.area()} * run.count;
  }
  // Without a list for each tile, every tile sets up all the primitives, eight at a time, and rejects those that miss
  // it. For a few primitives that is cheaper than making the lists.
  const bool lists_pay = runs.size() > 1 && (count > simd::kWidth || all.area() > pair_count);
  if (lists_pay && all.area() > 1 && pair_count <= kMaxListedPairs) {
    list_by_tile(chunk, runs, all, pair_count, layer);
  } else {
    add_everywhere(all, layer, chunk, {indices_of(runs, count), count});
  }
}

const uint16_t* Binner::indices_of(std::span<const Run> runs, uint32_t count) {
  if (runs.front().first + count == uint32_t{runs.back().first} + runs.back().count) {
    return &kAscendingIndices[runs.front().first];
  }
  auto* const list = static_cast<uint16_t*>(arena_.allocate(count * sizeof(uint16_t), alignof(uint16_t)));
  uint16_t* next = list;
  for (const Run& run : runs) write_indices(std::exchange(next, next + run.count), run.first, run.count);
  return list;
}

void Binner::list_by_tile(const Chunk& chunk, std::span<const Run> runs, const TileRect& all, size_t pair_count,
                          uint32_t layer) {
  tile_cursors_.assign(all.area(), 0);
  uint32_t* const cursors = tile_cursors_.data();
  for (const Run run : runs) for_each_tile(run.tiles, all, [&](uint32_t tile) { cursors[tile] += run.count; });

  auto* lists = static_cast<uint16_t*>(arena_.allocate(pair_count * sizeof(uint16_t), alignof(uint16_t)));
  uint32_t start = 0;
  for (uint32_t row = all.top, tile = 0; row <= all.bottom; ++row) {
    for (uint32_t column = all.left; column <= all.right; ++column, ++tile) {
      const uint32_t count = cursors[tile];
      if (count == 0) continue;
      add_entry(grid_.number_of(column, row, layer), chunk, {lists + start, count});
      cursors[tile] = start;
      start += count;
    }
  }
  for (const Run run : runs) {
    for_each_tile(run.tiles, all, [&](uint32_t tile) {
      write_indices(lists + cursors[tile], run.first, run.count);
      cursors[tile] += run.count;
    });
  }
}

// Field by field: to copy an entry that was just put together would wait for all earlier stores.
void Binner::add_entry(uint32_t tile, const Chunk& chunk, std::span<const uint16_t> indices) {
  BinEntry& entry = entries_.emplace_back();
  entry.tile = tile;
  entry.count = static_cast<uint32_t>(indices.size());
  entry.chunk = &chunk;
  entry.indices = indices.data();
}

void Binner::add_everywhere(TileRect tiles, uint32_t layer, const Chunk& chunk, std::span<const uint16_t> indices) {
  for (uint32_t row = tiles.top; row <= tiles.bottom; ++row) {
    for (uint32_t column = tiles.left; column <= tiles.right; ++column) {
      add_entry(grid_.number_of(column, row, layer), chunk, indices);
    }
  }
}

void Binner::add_clear(const QueuedCommand& command) {
  const QueuedClear& clear = *command.clear;
  const Chunk& chunk = *arena_.make<Chunk>(Chunk{.command = &command});
  const auto add_layer = [&](uint32_t layer) { add_everywhere(TileRect::covering(clear.rect), layer, chunk, {}); };
  if (view_mask_ != 0) {
    for_each_bit(view_mask_, add_layer);
    return;
  }
  const uint64_t end = std::min<uint64_t>(uint64_t{clear.first_layer} + clear.layer_count, grid_.layers());
  for (uint32_t layer = clear.first_layer; layer < end; ++layer) add_layer(layer);
}

}  // namespace scoria::raster
