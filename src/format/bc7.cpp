#include <algorithm>
#include <bit>
#include <utility>

#include "format/block_codecs.h"
#include "format/bptc.h"

namespace scoria::format {
namespace {

// The P-bit: one more least significant bit, shared by all channels of an endpoint or of a pair of endpoints.
enum class LowBit : uint8_t { None, PerEndpoint, PerSubset };

struct Mode {
  uint8_t subsets;
  uint8_t partition_bits;
  uint8_t rotation_bits;
  uint8_t selector_bits;
  uint8_t color_bits;
  uint8_t alpha_bits;
  LowBit low_bit;
  uint8_t index_bits;
  uint8_t second_index_bits;
};

constexpr Mode kModes[] = {
    {3, 4, 0, 0, 4, 0, LowBit::PerEndpoint, 3, 0}, {2, 6, 0, 0, 6, 0, LowBit::PerSubset, 3, 0},
    {3, 6, 0, 0, 5, 0, LowBit::None, 2, 0},        {2, 6, 0, 0, 7, 0, LowBit::PerEndpoint, 2, 0},
    {1, 0, 2, 1, 5, 6, LowBit::None, 2, 3},        {1, 0, 2, 0, 7, 8, LowBit::None, 2, 2},
    {1, 0, 0, 0, 7, 7, LowBit::PerEndpoint, 4, 0}, {2, 6, 0, 0, 5, 5, LowBit::PerEndpoint, 2, 0},
};

using Endpoints = std::array<Rgba8, 6>;

Endpoints read_endpoints(BitReader& reader, const Mode& mode) {
  const uint32_t count = mode.subsets * 2U;
  const auto bits_of = [&](uint32_t channel) -> uint32_t { return channel < 3 ? mode.color_bits : mode.alpha_bits; };
  Endpoints endpoints{};
  for (uint32_t c = 0; c < 4; ++c) {
    for (uint32_t e = 0; e < count; ++e) endpoints[e][c] = static_cast<uint8_t>(reader.take(bits_of(c)));
  }
  const uint32_t extra_bits = mode.low_bit == LowBit::None ? 0 : 1;
  uint32_t low_bit = 0;
  for (uint32_t e = 0; e < count; ++e) {
    if (mode.low_bit == LowBit::PerEndpoint || e % 2 == 0) low_bit = reader.take(extra_bits);
    for (uint32_t c = 0; c < 4; ++c) {
      const uint32_t value = endpoints[e][c] << extra_bits | low_bit;
      endpoints[e][c] = bits_of(c) == 0 ? 255 : static_cast<uint8_t>(replicate(value, bits_of(c) + extra_bits, 8));
    }
  }
  return endpoints;
}

}  // namespace

void decode_bc7(const std::byte* block, Rgba8* texels) {
  const auto mode_number = static_cast<uint32_t>(std::countr_zero(load_word<uint8_t>(block)));
  if (mode_number >= std::size(kModes)) {
    std::fill_n(texels, kSmallBlockTexels, Rgba8{});
    return;
  }
  const Mode& mode = kModes[mode_number];
  BitReader reader(load_word<Bits128>(block) >> (mode_number + 1));
  const uint32_t shape = reader.take(mode.partition_bits);
  const bptc::Partition partition = mode.subsets == 1   ? bptc::kOneSubset
                                    : mode.subsets == 2 ? bptc::kTwoSubsets[shape]
                                                        : bptc::kThreeSubsets[shape];
  const uint32_t rotation = reader.take(mode.rotation_bits);
  const bool swaps_indices = reader.take(mode.selector_bits) != 0;
  const Endpoints endpoints = read_endpoints(reader, mode);
  bptc::Weights color = bptc::read_weights(reader, partition, mode.index_bits);
  bptc::Weights alpha =
      mode.second_index_bits == 0 ? color : bptc::read_weights(reader, partition, mode.second_index_bits);
  if (swaps_indices) std::swap(color, alpha);

  for (uint32_t i = 0; i < kSmallBlockTexels; ++i) {
    const uint32_t first = partition.subset_of(i) * 2;
    for (uint32_t c = 0; c < 4; ++c) {
      const int32_t weight = c < 3 ? color[i] : alpha[i];
      texels[i][c] = static_cast<uint8_t>(bptc::interpolate(endpoints[first][c], endpoints[first + 1][c], weight));
    }
    if (rotation != 0) std::swap(texels[i][3], texels[i][rotation - 1]);
  }
}

}  // namespace scoria::format
