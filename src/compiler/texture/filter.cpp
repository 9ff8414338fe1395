#include "compiler/texture/filter.h"

#include <algorithm>
#include <vector>

#include "compiler/texture/compare.h"
#include "compiler/texture/cube.h"
#include "compiler/texture/integer_filter.h"
#include "compiler/texture/merge.h"

namespace scoria::texture {
namespace {

using format::Numeric;
using ir::Bool;
using ir::F32;
using ir::I32;
using ir::U32;
using ir::Value;

static_assert(kSubTexelBits == 8 && kMipFractionBits == 8);
constexpr uint32_t kHalfWay = 128;

F32 weight_of(const U32& fraction) { return I32(fraction).to<F32>() * (1.0F / 256); }

bool is_never(const Bool& condition) { return condition.same_as(Bool(false)); }

bool has_border(const SamplePoint& point) {
  return std::any_of(point.axes.begin(), point.axes.begin() + point.dimensions,
                     [](const Axis& axis) { return axis.mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER; });
}

U32 step_to_second_row(const TexelSource& source, const Level& level, const AxisTaps& rows) {
  if (!source.is_sparse()) return step_to_second(rows, level.row_pitch_bytes);
  const U32 first = source.sparse_row_offset(level, rows.index[0]);
  const U32 down = source.sparse_step_down(level, rows.index[0]);
  if (rows.are_adjacent) return select(rows.fraction == 0, U32(0), down);
  return rows.wraps.is_set() ? select(rows.wraps, -first, down)
                             : source.sparse_row_offset(level, rows.index[1]) - first;
}

}  // namespace

Filter::Filter(ir::Builder& builder, const TexelSource& source, const ir::Address& sampler, SamplerKey key,
               const F32& reference, const SamplePoint& point, const Bool& is_linear, bool blends_levels)
    : builder_(builder),
      source_(source),
      sampler_(sampler),
      key_(key),
      reference_(reference),
      is_linear_(is_linear),
      may_be_infinite_(source.format().is_float() && !reference.is_set()),
      // Post-processing and 2D interfaces mostly sample along texel centres. Mipmapped surfaces hardly ever do.
      may_skip_second_row_(!blends_levels && !key.is_anisotropic && point.dimensions == 2 &&
                           !point.crosses_cube_edges) {
  const bool is_plain_mean = !is_never(is_linear) && !reference.is_set() && key.reduction == 0 && !has_border(point);
  if (is_plain_mean && integer_filter::suits(source.format())) method_ = Method::IntegerWeights;
  if (is_plain_mean && may_be_infinite_) method_ = Method::FloatWeights;
  if (reference.is_set() && source.format().numeric == Numeric::Unorm) reference_ = clamp(reference, F32(0), F32(1));
}

Texel Filter::sample(const Level& level, const SamplePoint& point) const {
  if (is_never(is_linear_)) return sample_nearest(level, point);
  Taps taps;
  for (uint32_t axis = 0; axis < point.dimensions; ++axis) {
    taps[axis] = point.crosses_cube_edges ? unwrapped_taps(point.axes[axis].coordinate, level.width, is_linear_)
                                          : linear_taps(point.axes[axis], level.size(axis), is_linear_);
  }
  if (method_ == Method::FloatWeights && point.dimensions > 1) {
    taps[1].index[1] = select(taps[1].fraction == 0, taps[1].index[0], taps[1].index[1]);
    taps[1].wraps = {};
  }
  const Texel near = sample_slice(level, point, taps, 0);
  return point.dimensions < 3 ? near : blend(near, sample_slice(level, point, taps, 1), taps[2].fraction);
}

Texel Filter::sample_nearest(const Level& level, const SamplePoint& point) const {
  std::array<U32, 3> index = {0, 0, point.slice + point.face};
  Tap tap;
  for (uint32_t axis = 0; axis < point.dimensions; ++axis) {
    const AxisTaps taps = nearest_tap(point.axes[axis], level.size(axis));
    index[axis] = taps.index[0];
    tap.is_border |= taps.is_border[0];
  }
  tap.bits = source_.read(source_.address(level, index[0], index[1], index[2]), kInsideImage);
  return value_of(tap, false);
}

Texel Filter::sample_slice(const Level& level, const SamplePoint& point, const Taps& taps, uint32_t z) const {
  const auto filter_rows = [&](uint32_t rows) { return weigh(read_rows(level, point, taps, z, rows), taps, rows); };
  if (!may_skip_second_row_) return to_float(filter_rows(std::min(point.dimensions, 2U)));
  // Both arms share this address. Out here, it can be computed ahead of time.
  source_.address(level, taps[0].index[0], taps[1].index[0], point.slice + point.face);
  return to_float(choose_texel(
      builder_, builder_.any(taps[1].fraction != 0), [&] { return filter_rows(2); }, [&] { return filter_rows(1); }));
}

std::array<Texel, 4> Filter::footprint(const Level& level, const SamplePoint& point) const {
  Taps taps;
  for (uint32_t axis = 0; axis < 2; ++axis) {
    taps[axis] = point.crosses_cube_edges ? unwrapped_taps(point.axes[axis].coordinate, level.width, true)
                                          : gather_taps(point.axes[axis], level.size(axis));
  }
  const Square square = read_rows(level, point, taps, 0, 2);
  std::array<Texel, 4> texels;
  for (uint32_t i = 0; i < square.size(); ++i) texels[i] = value_of(square[i], false);
  return texels;
}

Filter::Square Filter::read_rows(const Level& level, const SamplePoint& point, const Taps& taps, uint32_t z,
                                 uint32_t rows) const {
  if (point.crosses_cube_edges) return read_cube_square(level, point, taps);
  const U32 slice = point.dimensions == 3 ? taps[2].index[z] : point.slice + point.face;
  const bool in_pairs = source_.can_read_pairs();
  Square square = in_pairs ? read_pairs(level, taps, slice, rows) : Square();
  for (uint32_t i = 0; i < rows * 2; ++i) {
    if (!in_pairs) {
      square[i].bits =
          source_.read(source_.address(level, taps[0].index[i % 2], taps[1].index[i / 2], slice), kInsideImage);
    }
    square[i].is_border = taps[0].is_border[i % 2] | taps[1].is_border[i / 2] | taps[2].is_border[z];
  }
  return square;
}

Filter::Square Filter::read_pairs(const Level& level, const Taps& taps, const U32& slice, uint32_t rows) const {
  const auto& [left, right] = taps[0].index;
  const uint32_t words = word_count(source_.format());
  const auto address_in_row = [&](const U32& x, uint32_t row) {
    TexelAddress address = source_.address(level, x, taps[1].index[0], slice);
    if (row != 0) address.offset_bytes += step_to_second_row(source_, level, taps[1]);
    return address;
  };
  Square square;
  std::vector<Value> right_words;
  for (uint32_t row = 0; row < rows; ++row) {
    const auto pair = source_.read_pair(address_in_row(left, row));
    square[row * 2].bits = pair[0];
    right_words.insert(right_words.end(), pair[1].begin(), pair[1].begin() + words);
  }
  // At the end of a row the pair's second texel is not the right neighbour. That is harmless if it has no weight.
  Bool is_apart = source_.is_last_in_page(left);
  if (!taps[0].are_adjacent) is_apart |= taps[0].wraps.is_set() ? taps[0].wraps : right != left + 1;
  if (!is_never(is_apart)) {
    replace_when(builder_, builder_.any(is_apart), right_words, [&](std::span<Value> fresh) {
      for (uint32_t row = 0; row < rows; ++row) {
        const TexelBits bits = source_.read(address_in_row(right, row), kInsideImage);
        std::copy_n(bits.begin(), words, fresh.begin() + row * words);
      }
    });
  }
  for (uint32_t i = 0; i < right_words.size(); ++i) square[i / words * 2 + 1].bits[i % words] = U32(right_words[i]);
  return square;
}

// Few subgroups touch the edge of a face. The others read it as any picture.
Filter::Square Filter::read_cube_square(const Level& level, const SamplePoint& point, const Taps& taps) const {
  const uint32_t words = word_count(source_.format());
  // As unsigned numbers, indices of -1 are past the end.
  const U32 last = level.width - 1;
  const Bool is_at_edge = (max(taps[0].index[0], taps[1].index[0]) >= last) | source_.is_last_in_page(taps[0].index[0]);
  std::vector<uint32_t> variables(4 * words);
  for (uint32_t& variable : variables) variable = builder_.add_variable(ir::Type::I32);
  const auto keep = [&](uint32_t tap, const TexelBits& bits) {
    for (uint32_t word = 0; word < words; ++word) builder_.set(variables[tap * words + word], bits[word]);
  };
  const auto across_edges = [&] {
    for (uint32_t i = 0; i < 4; ++i) {
      const CubeTexel texel = cross_cube_edge({taps[0].index[i % 2], taps[1].index[i / 2], point.face}, level.width);
      keep(i, source_.read(source_.address(level, texel.x, texel.y, point.slice + texel.face), kInsideImage));
    }
  };
  const auto within_faces = [&] {
    // Inactive lanes read too, and they may be at an edge.
    const auto inside = [&](uint32_t axis, uint32_t tap) { return min(taps[axis].index[tap], last); };
    for (uint32_t row = 0; row < 2; ++row) {
      const auto address = [&](uint32_t column) {
        return source_.address(level, inside(0, column), inside(1, row), point.slice + point.face);
      };
      const std::array<TexelBits, 2> pair =
          source_.can_read_pairs()
              ? source_.read_pair(address(0))
              : std::array{source_.read(address(0), kInsideImage), source_.read(address(1), kInsideImage)};
      keep(row * 2, pair[0]);
      keep(row * 2 + 1, pair[1]);
    }
  };
  builder_.when(builder_.any(is_at_edge), across_edges, within_faces);
  Square square;
  for (uint32_t i = 0; i < variables.size(); ++i) square[i / words].bits[i % words] = U32(builder_.get(variables[i]));
  return square;
}

// One row gives the same bits as two of which the second has no weight, so a lane does not depend on the others.
Texel Filter::weigh(const Square& square, const Taps& taps, uint32_t rows) const {
  const U32& x_fraction = taps[0].fraction;
  const U32& y_fraction = taps[1].fraction;
  if (method_ == Method::FloatWeights) {
    return weigh_floats(rows == 2 ? square : Square{square[0], square[1], square[0], square[1]}, x_fraction,
                        rows == 2 ? y_fraction : U32(0));
  }
  if (method_ == Method::IntegerWeights) {
    const format::Info& format = source_.format();
    const integer_filter::Weights weights = integer_filter::find_weights(x_fraction, rows == 2 ? y_fraction : U32(0));
    const Texel top = integer_filter::weigh_row(format, square[0].bits, square[1].bits, weights.top);
    if (rows == 1) return top;
    return integer_filter::add_rows(top,
                                    integer_filter::weigh_row(format, square[2].bits, square[3].bits, weights.bottom));
  }
  const Texel top = blend(value_of(square[0], true), value_of(square[1], true), x_fraction);
  if (rows == 1) return top;
  return blend(top, blend(value_of(square[2], true), value_of(square[3], true), x_fraction), y_fraction);
}

Texel Filter::weigh_floats(const Square& square, const U32& x_fraction, const U32& y_fraction) const {
  // Where the second row would have no weight, it is the first again, and each counts half.
  const F32 lower = weight_of(select(y_fraction == 0, U32(kHalfWay), y_fraction));
  const F32 right = weight_of(x_fraction);
  const F32 lower_right = lower * right;
  const F32 lower_left = lower - lower_right;
  const std::array<F32, 4> weights = {F32(1) - right - lower_left, right - lower_right, lower_left, lower_right};
  std::array<Texel, 4> texels;
  for (uint32_t i = 0; i < texels.size(); ++i) texels[i] = value_of(square[i], true);
  Texel sum = texels[0];
  for (uint32_t c = 0; c < sum.size(); ++c) {
    if (sum[c].is_constant()) continue;
    const auto add = [&](uint32_t i, const F32& rest) { return fma(F32(texels[i][c]), weights[i], rest); };
    const F32 right_column = select(x_fraction == 0, F32(0), add(3, F32(texels[1][c]) * weights[1]));
    sum[c] = add(2, add(0, right_column));
  }
  return sum;
}

Texel Filter::to_float(const Texel& sum) const {
  return method_ == Method::IntegerWeights ? integer_filter::to_float(sum) : sum;
}

Texel Filter::blend(const Texel& first, const Texel& second, const U32& fraction) const {
  const F32 weight = weight_of(fraction);
  Texel result = first;
  for (uint32_t c = 0; c < result.size(); ++c) {
    if (first[c].same_as(second[c])) continue;
    const F32 a(first[c]);
    const F32 b(second[c]);
    // A texel with a weight of zero must not take part: it could win a minimum, or be infinite.
    const auto weighted = [&](const F32& blended) { return select(fraction == 0, a, blended); };
    switch (key_.reduction) {
      case VK_SAMPLER_REDUCTION_MODE_MIN: result[c] = weighted(min(a, b)); break;
      case VK_SAMPLER_REDUCTION_MODE_MAX: result[c] = weighted(max(a, b)); break;
      default:
        // The difference of floats could overflow, or be infinity minus infinity.
        result[c] = may_be_infinite_ ? weighted(fma(b, weight, a * (F32(1) - weight))) : fma(b - a, weight, a);
    }
  }
  return result;
}

Texel Filter::finish(const Texel& texel) const {
  return method_ == Method::IntegerWeights ? integer_filter::normalize(source_.format(), texel) : texel;
}

Texel Filter::value_of(const Tap& tap, bool is_filtered) const {
  const format::Info& format = source_.format();
  Texel texel = is_filtered ? decode_for_filtering(format, tap.bits) : decode(format, tap.bits);
  if (!is_never(tap.is_border)) {
    for (uint32_t c = 0; c < texel.size(); ++c) {
      if (format.channels[c].bits != 0)
        texel[c] = ir::apply(ir::Op::Select, tap.is_border, border_channel(c), texel[c]);
    }
  }
  if (reference_.is_set()) {
    texel[0] = select(compare(static_cast<VkCompareOp>(key_.compare_op), reference_, F32(texel[0])), F32(1), F32(0));
  }
  return texel;
}

// A custom colour is limited to what the format could hold.
Value Filter::border_channel(uint32_t channel) const {
  if (source_.reads_residency()) return F32(0);
  const format::Info& format = source_.format();
  const U32 bits = load_member<U32>(builder_, sampler_, offsetof(SamplerDescriptor, border) + channel * 4);
  const uint32_t unused_bits = 32 - std::min<uint32_t>(format.channels[channel].bits, 32);
  switch (source_.numeric()) {
    case Numeric::Uint:
      return format.is_64_bit() ? Value(bits.to<ir::U64>()) : min(bits, U32(UINT32_MAX >> unused_bits));
    case Numeric::Sint:
      if (format.is_64_bit()) return I32(bits).to<ir::I64>();
      return clamp(I32(bits), I32(INT32_MIN >> unused_bits), I32(INT32_MAX >> unused_bits));
    case Numeric::Unorm:
    case Numeric::Srgb: return clamp(ir::bitcast<F32>(bits), F32(0), F32(1));
    case Numeric::Snorm: return clamp(ir::bitcast<F32>(bits), F32(-1), F32(1));
    case Numeric::Ufloat: return max(ir::bitcast<F32>(bits), F32(0));
    default: return ir::bitcast<F32>(bits);
  }
}

}  // namespace scoria::texture
