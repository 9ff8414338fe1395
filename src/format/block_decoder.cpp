#include "format/block_decoder.h"

#include "format/block_codecs.h"

namespace scoria::format {

void decode_block(const Info& format, const std::byte* block, DecodedBlock& decoded) {
  std::byte* const texels = decoded.data();
  auto* const colors = reinterpret_cast<Rgba8*>(texels);
  auto* const halves = reinterpret_cast<RgbaHalves*>(texels);
  auto* const bytes = reinterpret_cast<uint8_t*>(texels);
  auto* const shorts = reinterpret_cast<uint16_t*>(texels);
  const std::byte* const second_half = block + 8;
  const bool is_signed = format.numeric == Numeric::Snorm || format.numeric == Numeric::Sfloat;
  switch (format.codec) {
    case Codec::None: return;
    case Codec::Bc1: return decode_bc1(block, Bc1Mode::Opaque, colors);
    case Codec::Bc1Alpha: return decode_bc1(block, Bc1Mode::Transparent, colors);
    case Codec::Bc2: decode_bc1(second_half, Bc1Mode::AlwaysFourColors, colors); return decode_bc2_alpha(block, colors);
    case Codec::Bc3:
      decode_bc1(second_half, Bc1Mode::AlwaysFourColors, colors);
      return decode_bc4(block, false, bytes + 3, sizeof(Rgba8));
    case Codec::Bc4: return decode_bc4(block, is_signed, bytes, 1);
    case Codec::Bc5: decode_bc4(block, is_signed, bytes, 2); return decode_bc4(second_half, is_signed, bytes + 1, 2);
    case Codec::Bc6h: return decode_bc6h(block, is_signed, halves);
    case Codec::Bc7: return decode_bc7(block, colors);
    case Codec::Etc2: return decode_etc2(block, false, colors);
    case Codec::Etc2Alpha1: return decode_etc2(block, true, colors);
    case Codec::Etc2Alpha8: decode_etc2(second_half, false, colors); return decode_eac_alpha(block, colors);
    case Codec::EacR: return decode_eac_11(block, is_signed, shorts, 1);
    case Codec::EacRg:
      decode_eac_11(block, is_signed, shorts, 2);
      return decode_eac_11(second_half, is_signed, shorts + 1, 2);
    case Codec::Astc:
      if (format.numeric == Numeric::Srgb) return decode_astc(block, format.block_width, format.block_height, colors);
      return decode_astc(block, format.block_width, format.block_height, halves);
  }
}

}  // namespace scoria::format
