#include "compiler/texture/texel_source.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "base/bits.h"
#include "compiler/texture/residency.h"
#include "compiler/texture/view.h"
#include "format/block_decoder.h"

namespace scoria::texture {
namespace {

using ir::U32;

// One for each lane. The decoded texel, of at most eight bytes, overwrites it.
struct DecodeRequest {
  uint32_t offset_bytes;
  uint32_t index_in_block;
};

}  // namespace

Level load_first_level(ir::Builder& builder, const ir::Address& image) {
  const auto member = [&](size_t offset) {
    return load_member<U32>(builder, image, offsetof(ImageDescriptor, first_level) + offset);
  };
  return {
      .width = member(offsetof(LevelDescriptor, width)),
      .height = member(offsetof(LevelDescriptor, height)),
      .row_pitch_bytes = member(offsetof(LevelDescriptor, row_pitch_bytes)),
      .offset_bytes = 0,
      .slices = member(offsetof(LevelDescriptor, slices)),
      .slice_pitch_bytes = member(offsetof(LevelDescriptor, slice_pitch_bytes)),
      .sample_pitch_bytes = member(offsetof(LevelDescriptor, sample_pitch_bytes)),
      .samples = member(offsetof(LevelDescriptor, samples)),
  };
}

Level load_level(ir::Builder& builder, const ir::Address& image, const U32& index) {
  Level level = load_first_level(builder, image);
  if (index.constant_bits() == 0) return level;
  const ir::Memory table{table_address(builder, image, offsetof(ViewTables, levels)), kInsideImage};
  const U32 entry = index * sizeof(LevelDescriptor);
  const auto picture = builder.load(table, entry + offsetof(LevelDescriptor, width), ir::Type::I32, 4);
  const auto slices = builder.load(table, entry + offsetof(LevelDescriptor, slices), ir::Type::I32, 2);
  level.width = U32(picture[0]);
  level.height = U32(picture[1]);
  level.row_pitch_bytes = U32(picture[2]);
  level.offset_bytes = U32(picture[3]);
  level.slices = U32(slices[0]);
  level.slice_pitch_bytes = U32(slices[1]);
  return level;
}

ir::Address table_address(ir::Builder& builder, const ir::Address& image, size_t offset_bytes) {
  return load_member<ir::Address>(builder, image, offsetof(ImageDescriptor, tables)) + offset_bytes;
}

TexelSource::TexelSource(ir::Builder& builder, const ir::Address& image, ImageKey key)
    : TexelSource(builder, format::info_of_id(key.format), key,
                  load_member<ir::Address>(builder, image, offsetof(ImageDescriptor, base))) {
  image_ = image;
}

TexelSource::TexelSource(ir::Builder& builder, const format::Info& stored, ImageKey key, const ir::Address& base,
                         uint32_t parts)
    : builder_(builder),
      stored_(stored),
      key_(key),
      page_(format::page_shape(key.tiling(), stored.block_bytes * parts)),
      base_(base) {
  page_.width *= parts;
}

const format::Info& TexelSource::format() const {
  if (reads_residency()) return format::info(VK_FORMAT_R8G8B8A8_UNORM);
  return stored_.is_compressed() ? format::info(stored_.decoded) : stored_;
}

TexelAddress TexelSource::address(const Level& level, const U32& x, const U32& y, const U32& slice) const {
  U32 column = x;
  U32 row = y;
  U32 index_in_block = 0;
  if (stored_.is_compressed()) {
    column = x / stored_.block_width;
    row = y / stored_.block_height;
    index_in_block = (y - row * stored_.block_height) * stored_.block_width + (x - column * stored_.block_width);
  }
  // In this order, neighbouring texels share most of the sum.
  const auto offset_in = [&](const auto& layout, const U32& slice_offset) {
    const U32 picture = level.offset_bytes + slice_offset;
    const U32 row_start = picture + format::row_offset_bytes(layout, stored_.block_bytes, row, level.row_pitch_bytes);
    return row_start + format::column_offset_bytes(layout, stored_.block_bytes, column);
  };
  if (!is_sparse()) return {offset_in(key_.tiling(), slice * level.slice_pitch_bytes), index_in_block};
  const U32 slice_in_image = slice + static_cast<uint32_t>(key_.slice_in_page);
  return {offset_in(page_, format::slice_offset_bytes(page_, slice_in_image, level.slice_pitch_bytes)), index_in_block};
}

TexelBits TexelSource::read(const TexelAddress& address, uint8_t flags) const {
  if (reads_residency()) return {select(is_unbound(builder_, base_, address.offset_bytes), U32(UINT32_MAX), U32(0))};
  if (stored_.is_compressed()) return read_compressed(address);
  return restore_alpha(load_bits(builder_, stored_, {base_, flags}, address.offset_bytes));
}

TexelBits TexelSource::restore_alpha(TexelBits bits) const {
  if (key_.has_inverted_alpha) bits[0] = bits[0] ^ format::kDecodedAlphaBits;
  return bits;
}

bool TexelSource::can_read_pairs() const {
  const format::Tiling tiling = is_sparse() ? page_.tiling : key_.tiling();
  return tiling == format::Tiling::Linear && !reads_residency() && !stored_.is_compressed() &&
         stored_.block_bytes <= 8 && std::has_single_bit(stored_.block_bytes);
}

ir::Bool TexelSource::is_last_in_page(const U32& x) const {
  return is_sparse() ? (x & (page_.width - 1)) == page_.width - 1 : ir::Bool(false);
}

U32 TexelSource::sparse_row_offset(const Level& level, const U32& y) const {
  return format::row_offset_bytes(page_, stored_.block_bytes, y, level.row_pitch_bytes);
}

U32 TexelSource::sparse_step_down(const Level& level, const U32& y) const {
  const uint32_t row_bytes = page_.width * stored_.block_bytes;
  const U32 to_next_page = level.row_pitch_bytes * page_.height - (page_.height - 1) * row_bytes;
  return select((y & (page_.height - 1)) == page_.height - 1, to_next_page, U32(row_bytes));
}

std::array<TexelBits, 2> TexelSource::read_pair(const TexelAddress& address) const {
  const ir::Memory memory{base_, kInsideImage};
  if (stored_.block_bytes < 4) {
    const uint32_t bits = stored_.block_bytes * 8U;
    const U32 both = builder_.load<U32>(memory, address.offset_bytes, 2U * stored_.block_bytes);
    return {TexelBits{both & ((1U << bits) - 1)}, TexelBits{both >> bits}};
  }
  const uint32_t words = word_count(stored_);
  const auto loaded = builder_.load(memory, address.offset_bytes, ir::Type::I32, 2 * words);
  std::array<TexelBits, 2> pair;
  for (uint32_t i = 0; i < 2 * words; ++i) pair[i / words][i % words] = U32(loaded[i]);
  return {restore_alpha(pair[0]), restore_alpha(pair[1])};
}

TexelBits TexelSource::read_compressed(const TexelAddress& address) const {
  const ir::Memory requests{builder_.scratch(builder_.lanes() * sizeof(DecodeRequest))};
  const U32 own = builder_.lane_index() * sizeof(DecodeRequest);
  const std::array<ir::Value, 2> request = {address.offset_bytes, address.index_in_block};
  builder_.store(requests, own, request);
  const ir::Memory function{table_address(builder_, image_, offsetof(ViewTables, decode_texels)), ir::kConstant};
  builder_.call(builder_.load<ir::Address>(function, 0),
                {U32(stored_.id), base_, requests.base, builder_.ballot(true)});
  return load_bits(builder_, format(), requests, own);
}

uint64_t decode_texels(uint64_t format_id, uint64_t base, uint64_t requests, uint64_t lane_mask) noexcept {
  const format::Info& stored = format::info_of_id(static_cast<format::Id>(format_id));
  const size_t texel_bytes = format::info(stored.decoded).block_bytes;
  format::DecodedBlock texels{};
  uint64_t decoded_offset = UINT64_MAX;
  for_each_bit(static_cast<uint32_t>(lane_mask), [&](uint32_t lane) {
    DecodeRequest& request = reinterpret_cast<DecodeRequest*>(requests)[lane];
    if (request.offset_bytes != decoded_offset) {
      decoded_offset = request.offset_bytes;
      format::decode_block(stored, reinterpret_cast<const std::byte*>(base + decoded_offset), texels);
    }
    std::memcpy(&request, &texels[request.index_in_block * texel_bytes], texel_bytes);
  });
  return 0;
}

}  // namespace scoria::texture
