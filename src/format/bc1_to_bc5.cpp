#include <algorithm>

#include "format/block_codecs.h"

namespace scoria::format {
namespace {

constexpr uint8_t kOpaque = 255;

Rgba8 expand_565(uint32_t color) {
  const auto channel = [color](uint32_t first, uint32_t bits) {
    return static_cast<uint8_t>(replicate(bit_field(color, first, bits), bits, 8));
  };
  return {channel(11, 5), channel(5, 6), channel(0, 5), kOpaque};
}

// `step` steps of `kSteps` from a to b, rounded to nearest.
template <int32_t kSteps>
constexpr uint8_t mix(int32_t a, int32_t b, int32_t step) {
  const int32_t sum = a * (kSteps - step) + b * step;
  return static_cast<uint8_t>((sum + (sum < 0 ? -kSteps : kSteps) / 2) / kSteps);
}

template <int32_t kSteps>
Rgba8 mix(const Rgba8& a, const Rgba8& b, int32_t step) {
  return {mix<kSteps>(a[0], b[0], step), mix<kSteps>(a[1], b[1], step), mix<kSteps>(a[2], b[2], step), kOpaque};
}

}  // namespace

void decode_bc1(const std::byte* block, Bc1Mode mode, Rgba8* texels) {
  const auto first = load_word<uint16_t>(block);
  const auto second = load_word<uint16_t>(block + 2);
  std::array<Rgba8, 4> palette = {expand_565(first), expand_565(second)};
  if (first > second || mode == Bc1Mode::AlwaysFourColors) {
    palette[2] = mix<3>(palette[0], palette[1], 1);
    palette[3] = mix<3>(palette[0], palette[1], 2);
  } else {
    palette[2] = mix<2>(palette[0], palette[1], 1);
    palette[3][3] = mode == Bc1Mode::Opaque ? kOpaque : 0;
  }
  const auto indices = load_word<uint32_t>(block + 4);
  for (uint32_t i = 0; i < kSmallBlockTexels; ++i) texels[i] = palette[bit_field(indices, i * 2, 2)];
}

void decode_bc2_alpha(const std::byte* block, Rgba8* texels) {
  const auto alphas = load_word<uint64_t>(block);
  for (uint32_t i = 0; i < kSmallBlockTexels; ++i) {
    texels[i][3] = static_cast<uint8_t>(replicate(bit_field(alphas, i * 4, 4), 4, 8));
  }
}

void decode_bc4(const std::byte* block, bool is_signed, uint8_t* values, size_t stride) {
  const auto bits = load_word<uint64_t>(block);
  const auto endpoint = [&](uint32_t first) {
    const uint32_t byte = bit_field(bits, first, 8);
    return is_signed ? sign_extend(byte, 8) : static_cast<int32_t>(byte);
  };
  const int32_t lowest = is_signed ? -127 : 0;
  const int32_t a = std::max(endpoint(0), lowest);
  const int32_t b = std::max(endpoint(8), lowest);
  std::array<uint8_t, 8> palette = {static_cast<uint8_t>(a), static_cast<uint8_t>(b)};
  if (endpoint(0) > endpoint(8)) {
    for (int32_t step = 1; step < 7; ++step) palette[step + 1] = mix<7>(a, b, step);
  } else {
    for (int32_t step = 1; step < 5; ++step) palette[step + 1] = mix<5>(a, b, step);
    palette[6] = static_cast<uint8_t>(lowest);
    palette[7] = is_signed ? 127 : 255;
  }
  for (uint32_t i = 0; i < kSmallBlockTexels; ++i) values[i * stride] = palette[bit_field(bits, 16 + i * 3, 3)];
}

}  // namespace scoria::format
