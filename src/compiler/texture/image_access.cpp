#include "compiler/texture/image_access.h"

#include <algorithm>
#include <bit>

#include "compiler/texture/cube.h"
#include "compiler/texture/merge.h"
#include "compiler/texture/residency.h"
#include "compiler/texture/sampling.h"
#include "compiler/texture/swizzle.h"
#include "compiler/texture/texel_source.h"
#include "compiler/texture/view.h"

namespace scoria::texture {
namespace {

using ir::Bool;
using ir::F32;
using ir::I32;
using ir::U32;
using ir::Value;

struct Position {
  std::array<U32, 3> index = {0, 0, 0};  // x, y and slice
  U32 sample = 0;
  Bool is_inside = true;
};

// Axes that the type lacks stay at zero, which every view has.
Position find_position(const ImageType& type, const Level& level, const ImageOperands& operands) {
  Position position;
  const auto place = [&](uint32_t axis, const U32& index) {
    position.index[axis] = index;
    position.is_inside &= index < level.size(axis);
  };
  const uint32_t count = coordinate_count(type.dim);
  for (uint32_t axis = 0; axis < count; ++axis) {
    const I32 coordinate(operands.coordinates[axis]);
    place(axis, U32(operands.offset[axis].is_set() ? coordinate + operands.offset[axis] : coordinate));
  }
  if (type.is_arrayed && count < 3) place(2, U32(operands.coordinates[count]));
  if (operands.sample.is_set()) {
    // A single-sampled input attachment may be read with any sample index.
    position.sample = select(level.samples == 1, U32(0), U32(operands.sample));
    position.is_inside &= position.sample < level.samples;
  }
  return position;
}

TexelAddress address_of(const TexelSource& source, Level level, const Position& position) {
  level.offset_bytes += position.sample * level.sample_pitch_bytes;
  return source.address(level, position.index[0], position.index[1], position.index[2]);
}

Texel read_texel(ir::Builder& builder, const ImageInstruction& instruction, const ir::Address& image, ImageKey key,
                 const ImageOperands& operands) {
  U32 level_index = 0;
  Bool has_level = true;
  if (operands.lod.is_set() && operands.lod.constant_bits() != 0) {
    has_level = U32(operands.lod) < emit_levels_query(builder, image);
    if (key.has_levels) level_index = select(has_level, U32(operands.lod), U32(0));
  }
  if (key.has_min_lod && instruction.op == ImageOp::Fetch) {
    has_level &=
        I32(level_index) >= ir::trunc_to_int(load_member<F32>(builder, image, offsetof(ImageDescriptor, min_lod)));
  }
  const TexelSource source(builder, image, key);
  const Level level = load_level(builder, image, level_index);
  const Position position = find_position(instruction.type, level, operands);
  const TexelAddress address = address_of(source, level, position);
  const uint8_t flags = instruction.access_flags | (instruction.op == ImageOp::Fetch ? ir::kConstant : 0);

  // A condition, unlike a clamped address, leaves rows of texels as vector loads.
  std::array<Value, std::tuple_size_v<TexelBits>> words;
  const uint32_t count = word_count(source.format());
  std::fill_n(words.begin(), count, U32(0));
  replace_when(builder, position.is_inside & has_level, words, [&](std::span<Value> loaded) {
    std::copy_n(source.read(address, flags).begin(), count, loaded.begin());
  });
  TexelBits bits;
  for (uint32_t i = 0; i < count; ++i) bits[i] = U32(words[i]);
  return apply_swizzle(key, decode(source.format(), bits));
}

void write_texel(ir::Builder& builder, const ImageInstruction& instruction, const ir::Address& image, ImageKey key,
                 const ImageOperands& operands, const Texel& texel) {
  const TexelSource source(builder, image, key);
  const Level level = load_first_level(builder, image);
  const Position position = find_position(instruction.type, level, operands);
  const TexelAddress address = address_of(source, level, position);
  const TexelBits bits = encode(source.format(), texel);
  Bool is_written = position.is_inside;
  if (key.may_be_unbound) is_written &= !is_write_dropped(builder, source.base(), address.offset_bytes);
  builder.when(is_written, [&] {
    store_bits(builder, source.format(), {source.base(), instruction.access_flags}, address.offset_bytes, bits);
  });
}

// A shader whose type does not suit the view gets undefined values, not an error.
Texel reinterpret(Texel texel, ir::Type type) {
  // As on GPUs, which keep a 64-bit channel as two of 32 bits.
  if (texel[0].is_set() && texel[0].type() == ir::Type::I64 && type == ir::Type::I32) {
    return {ir::U64(texel[0]).to<U32>(), (ir::U64(texel[0]) >> 32).to<U32>(), U32(0), U32(1)};
  }
  for (Value& value : texel) {
    if (!value.is_set() || value.type() == type) continue;
    const bool has_same_size = ir::size_bytes(value.type()) == ir::size_bytes(type);
    value = has_same_size ? ir::convert(ir::Op::Bitcast, type, value) : Value::constant(type, 0);
  }
  return texel;
}

bool is_possible(const ImageInstruction& instruction, ImageKey key, const ImageOperands& operands) {
  const format::Info& format = format::info_of_id(key.format);
  if (!format.is_defined()) return false;
  if (instruction.op == ImageOp::QueryLod) return true;
  if (format.needs_ycbcr_conversion()) return instruction.op == ImageOp::Sample;
  if (format.is_integer() && (operands.reference.is_set() || key.has_ycbcr)) return false;
  if (instruction.op == ImageOp::Write) return !format.is_compressed();
  return texel_type(format) != ir::Type::F64;
}

// Runs the access on an image whose texels tell whether they are unbound, and takes the largest of those that count.
U32 find_residency_code(ir::Builder& builder, const ImageInstruction& instruction, const Descriptors& descriptors,
                        ImageKey image_key, SamplerKey sampler_key, ImageOperands operands) {
  if (!image_key.may_be_unbound) return 0;
  image_key.reads_residency = 1;
  image_key.swizzle = image_key.is_opaque = 0;
  sampler_key.reduction = VK_SAMPLER_REDUCTION_MODE_MAX;
  operands.reference = {};
  Bool has_unbound_pages = true;
  if (is_sparse(image_key.tiling())) {
    const ir::Address count = load_member<ir::Address>(
        builder, table_address(builder, descriptors.image, offsetof(ViewTables, unbound_pages)), 0);
    has_unbound_pages = load_member<U32>(builder, count, 0) != 0;
  }
  const ir::Var<U32> code(builder, 0);
  builder.when(has_unbound_pages, [&] {
    const Texel flags = uses_sampler(instruction.op)
                            ? emit_sampling(builder, instruction, descriptors, image_key, sampler_key, operands)
                            : read_texel(builder, instruction, descriptors.image, image_key, operands);
    // A gather has a texel in each component, and a YCbCr image a plane in each but alpha.
    const uint32_t count = instruction.op == ImageOp::Gather ? 4 : image_key.has_ycbcr ? 3 : 1;
    Bool is_any_unbound = false;
    for (uint32_t c = 0; c < count; ++c) is_any_unbound |= F32(flags[c]) != 0;
    code.set(select(is_any_unbound, U32(1), U32(0)));
  });
  return code.get();
}

// Some bits of the key of a descriptor, for code that is not specialised on it. `field` has all of them set.
U32 load_key_field(ir::Builder& builder, const ir::Address& image, ImageKey field) {
  const auto mask = std::bit_cast<uint64_t>(field);
  const auto key = load_member<ir::U64>(builder, image, offsetof(ImageDescriptor, key));
  return ((key & mask) >> std::countr_zero(mask)).to<U32>();
}

}  // namespace

void set_quad_derivatives(ir::Builder& builder, Dim dim, ImageOperands& operands) {
  const U32 corner = builder.lane_index() & ~3U;
  for (uint32_t axis = 0; axis < coordinate_count(dim); ++axis) {
    const Value& coordinate = operands.coordinates[axis];
    const F32 origin(builder.shuffle(coordinate, corner));
    operands.ddx[axis] = F32(builder.shuffle(coordinate, corner + 1)) - origin;
    operands.ddy[axis] = F32(builder.shuffle(coordinate, corner + 2)) - origin;
  }
}

Texel emit_image_access(ir::Builder& builder, const ImageInstruction& instruction, const Descriptors& descriptors,
                        ImageKey image_key, SamplerKey sampler_key, const ImageOperands& operands) {
  const ir::Type type = result_type(instruction);
  const bool possible = is_possible(instruction, image_key, operands);
  if (instruction.op == ImageOp::Write) {
    const Texel texel = reinterpret(operands.texel, texel_type(format::info_of_id(image_key.format)));
    if (possible) write_texel(builder, instruction, descriptors.image, image_key, operands, texel);
    return {};
  }
  if (!possible) {
    const Value zero = Value::constant(type, 0);
    return {zero, zero, zero, zero};
  }
  if (instruction.queries_residency) {
    return {find_residency_code(builder, instruction, descriptors, image_key, sampler_key, operands), U32(0), U32(0),
            U32(0)};
  }
  return reinterpret(uses_sampler(instruction.op)
                         ? emit_sampling(builder, instruction, descriptors, image_key, sampler_key, operands)
                         : read_texel(builder, instruction, descriptors.image, image_key, operands),
                     type);
}

TexelPointer emit_texel_pointer(ir::Builder& builder, const ImageType& type, const ir::Address& image,
                                const std::array<Value, 4>& coordinates, const I32& sample, bool may_be_sparse) {
  const format::Info& texel = format::info(type.texel_type == ir::Type::I64 ? VK_FORMAT_R64_UINT : VK_FORMAT_R32_UINT);
  const Level level = load_first_level(builder, image);
  Position position =
      find_position(type, level, {.coordinates = coordinates, .sample = type.is_multisampled ? sample : I32()});
  const auto base = load_member<ir::Address>(builder, image, offsetof(ImageDescriptor, base));
  const auto offset_in = [&](format::Tiling tiling) {
    ImageKey key;
    key.set_tiling(tiling);
    return address_of(TexelSource(builder, texel, key, base), level, position).offset_bytes;
  };
  U32 offset = offset_in(format::Tiling::Linear);
  if (type.dim != Dim::Buffer) {
    const auto tiled_bit = std::bit_cast<uint64_t>(ImageKey{.is_tiled = 1});
    const Bool is_tiled = (load_member<ir::U64>(builder, image, offsetof(ImageDescriptor, key)) & tiled_bit) != 0;
    offset = select(is_tiled, offset_in(format::Tiling::Tiled), offset);
  }
  if (type.dim != Dim::Buffer && type.dim != Dim::D1 && may_be_sparse) {
    using enum format::Tiling;
    const U32 sparse_tiling = load_key_field(builder, image, {.sparse_tiling = 7});
    position.index[2] += load_key_field(builder, image, {.slice_in_page = 31});
    for (const format::Tiling tiling :
         type.is_multisampled ? std::array{Sparse4Samples, Sparse8Samples} : std::array{Sparse2D, Sparse3D}) {
      offset = select(sparse_tiling == static_cast<uint32_t>(tiling), offset_in(tiling), offset);
    }
  }
  const U32 limit = select(level.width == 0, U32(0), U32(UINT32_MAX));
  return {ir::Memory::checked(base, limit), select(position.is_inside, offset, U32(UINT32_MAX))};
}

std::array<U32, 4> emit_size_query(ir::Builder& builder, const ImageType& type, const ir::Address& image,
                                   const I32& lod) {
  const Level level = load_first_level(builder, image);
  const uint32_t count = type.dim == Dim::Cube ? 2 : coordinate_count(type.dim);
  std::array<U32, 4> sizes = {0, 0, 0, 0};
  for (uint32_t axis = 0; axis < count; ++axis) {
    const U32& size = level.size(axis);
    // A null descriptor has a size of zero.
    sizes[axis] = lod.is_set() ? max(size >> U32(lod), min(size, U32(1))) : size;
  }
  if (type.is_arrayed) sizes[count] = type.dim == Dim::Cube ? level.slices / kCubeFaces : level.slices;
  return sizes;
}

U32 emit_levels_query(ir::Builder& builder, const ir::Address& image) {
  return load_member<U32>(builder, image, offsetof(ImageDescriptor, level_count));
}

U32 emit_samples_query(ir::Builder& builder, const ir::Address& image) {
  return load_first_level(builder, image).samples;
}

}  // namespace scoria::texture
