#include "raster/fragment/coarse.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <utility>
#include <vector>

#include "raster/fragment/color_output.h"
#include "raster/shading_rate.h"
#include "raster/tile.h"

namespace scoria::raster {
namespace {

using ir::Bool;
using ir::F32;
using ir::I32;
using ir::U32;

// For each sample, the fragment's pixels that have it: see coarse.h.
using Coverage = std::vector<U32>;

Bool has_any(const Coverage& coverage) {
  U32 pixels = 0;
  for (const U32& of_sample : coverage) pixels |= of_sample;
  return pixels != 0;
}

// The size of the fragments, and their SampleMask. "Multisampling" puts the samples of the last pixel first in that.
class FragmentShape {
 public:
  FragmentShape(const FragmentUniforms& uniforms, const FragmentKey& key)
      : rate(uniforms.argument<U32>(offsetof(FragmentArguments, shading_rate))),
        width_bits(width_bits_of(rate)),
        height_bits(height_bits_of(rate)),
        pixel_count(U32(1) << area_bits_of(rate)),
        last_x((U32(1) << width_bits) - 1),
        last_y((U32(1) << height_bits) - 1),
        sample_bits_(std::countr_zero(key.samples)) {}

  // Of a pixel's sample 0. The coordinates may count from the corner of any fragment.
  U32 first_bit(const U32& x, const U32& y) const {
    return (pixel_count - 1 - (x & last_x) - ((y & last_y) << width_bits)) << sample_bits_;
  }

  U32 full_mask() const { return U32(~0U) >> (32 - (pixel_count << sample_bits_)); }

  U32 sample_mask_of(const Coverage& coverage) const {
    U32 mask = 0;
    for (uint32_t pixel = 0; pixel < kPixelsInSquare; ++pixel) {
      const uint32_t x = pixel % kSquarePixels;
      const uint32_t y = pixel / kSquarePixels;
      for (uint32_t sample = 0; sample < coverage.size(); ++sample) {
        mask |= (coverage[sample] >> bit_in_square(x, y) & 1) << (first_bit(x, y) + sample);
      }
    }
    return mask;
  }

  FragmentPoint point_of_bit(const FragmentUniforms& uniforms, const U32& bit) const {
    const U32 pixel = pixel_count - 1 - (bit >> sample_bits_);
    const U32 sample = bit & ((1U << sample_bits_) - 1);
    const auto from_centre = [](const U32& coordinate, const U32& last) {
      return I32(2 * (coordinate & last) - last - 1).to<F32>() * 0.5F;
    };
    return {from_centre(pixel, last_x) + uniforms.sample_x(sample),
            from_centre(pixel >> width_bits, last_y) + uniforms.sample_y(sample)};
  }

  const U32 rate;
  const U32 width_bits;
  const U32 height_bits;
  const U32 pixel_count;
  const U32 last_x;
  const U32 last_y;

 private:
  uint32_t sample_bits_;
};

class CoarseEnvironment final : public FragmentEnvironment {
 public:
  CoarseEnvironment(const FragmentInvocation& invocation, const FragmentShape& shape, const Coverage& coverage,
                    const Bool& alive)
      : FragmentEnvironment(invocation, {}, alive), shape_(shape), coverage_(coverage) {}

 private:
  // The centre of a fragment that is wholly covered, and otherwise one of its covered samples.
  FragmentPoint centroid() const override {
    const U32 mask = sample_mask();
    const Bool is_partial = (mask != shape_.full_mask()) & (mask != 0);
    const FragmentPoint sample = point_of_sample(trailing_zeros(mask));
    return {select(is_partial, sample.x, F32(0)), select(is_partial, sample.y, F32(0))};
  }
  FragmentPoint point_of_sample(const U32& sample) const override {
    return shape_.point_of_bit(invocation_.uniforms, sample);
  }
  U32 sample_mask() const override { return shape_.sample_mask_of(coverage_); }
  U32 shading_rate() const override { return shape_.rate; }

  const FragmentShape& shape_;
  const Coverage& coverage_;
};

// One quad of pixels of each coarse quad. They are numbered row by row.
class Part {
 public:
  // `first` is part 0.
  Part(const FragmentInvocation& first, const FragmentShape& shape, const U32& number)
      : builder_(first.uniforms.builder()),
        shape_(shape),
        left_((number & shape.last_x) * 2),
        top_((number >> shape.width_bits) * 2),
        // A part past the end of the attachments has no coverage, but is still read.
        lanes_(first.lanes.moved_to(
            min(first.lanes.first_x() + left_, first.uniforms.argument<U32>(offsetof(FragmentArguments, last_quad_x))),
            min(first.lanes.first_y() + top_, first.uniforms.argument<U32>(offsetof(FragmentArguments, last_quad_y))))),
        interpolator_(first.interpolator, lanes_),
        pixels_{first.uniforms, first.key, lanes_, interpolator_} {
    const U32 lane = builder_.lane_index();
    // A fragment of more than one pixel across has both columns of the part, and likewise for the rows.
    const U32 own_bits = select(shape.last_x == 0, U32(1), U32(0)) | select(shape.last_y == 0, U32(2), U32(0));
    fragment_lane_ = (lane & (own_bits | ~3U)) + ((left_ >> shape.width_bits) + (top_ >> shape.height_bits) * 2);
    pixel_bit_ = (U32(1) << (lane & 3)) << bit_in_square(left_, top_);
  }

  const FragmentInvocation& pixels() const { return pixels_; }

  ir::Value from_fragment(const ir::Value& value) const { return builder_.shuffle(value, fragment_lane_); }

  Samples samples_of(const Coverage& coverage) const {
    Samples samples;
    for (uint32_t sample = 0; sample < coverage.size(); ++sample) {
      samples.push_back({sample, (U32(from_fragment(coverage[sample])) & pixel_bit_) != 0});
    }
    return samples;
  }

  // The reverse, for one sample: gives each fragment those of its pixels that lie in this part.
  U32 coverage_of(const Bool& covered) const {
    const U32 lane = builder_.lane_index();
    U32 bits = select(covered, pixel_bit_, U32(0));
    bits |= select(shape_.last_x != 0, U32(builder_.shuffle(bits, lane ^ 1)), U32(0));
    bits |= select(shape_.last_y != 0, U32(builder_.shuffle(bits, lane ^ 2)), U32(0));
    return select(fragment_lane_ == lane, bits, U32(0));
  }

  // From the SampleMask of a fragment to that of each pixel.
  U32 own_samples(const U32& mask) const {
    const U32 lane = builder_.lane_index();
    return mask >> shape_.first_bit(left_ + (lane & 1), top_ + (lane >> 1 & 1));
  }

 private:
  ir::Builder& builder_;
  const FragmentShape& shape_;
  U32 left_;
  U32 top_;
  FragmentLanes lanes_;
  Interpolator interpolator_;
  FragmentInvocation pixels_;
  U32 fragment_lane_;
  U32 pixel_bit_;
};

// Visits the numbers that the shader has written.
void for_each_output(FragmentOutputs& outputs, FunctionRef<void(ir::Value&)> visit) {
  const auto visit_if_set = [&](ir::Value& value) {
    if (value.is_set()) visit(value);
  };
  for (texture::Texel& color : outputs.colors) std::ranges::for_each(color, visit_if_set);
  for (texture::TexelBits& bits : outputs.encoded) std::ranges::for_each(bits, visit_if_set);
  for (texture::Texel& color : outputs.second_sources) std::ranges::for_each(color, visit_if_set);
  visit_if_set(outputs.depth);
  visit_if_set(outputs.stencil_reference);
  visit_if_set(outputs.sample_mask);
}

class CoarseEmitter {
 public:
  CoarseEmitter(const FragmentInvocation& first_part, const U32& subgroup)
      : builder_(first_part.uniforms.builder()),
        key_(first_part.key),
        first_part_(first_part),
        shape_(first_part.uniforms, key_) {
    for (uint32_t sample = 0; sample < key_.samples; ++sample) {
      const U32 word = (subgroup * key_.samples + sample) * builder_.lanes() + builder_.lane_index();
      rasterised_.push_back(builder_.load<U32>(first_part.uniforms.masks, word * sizeof(uint32_t)));
    }
  }

  void emit(const FragmentShader& shader) {
    Coverage coverage = key_.tests_early && (key_.has_tests() || key_.counts) ? test_early() : rasterised_;
    const Bool alive = has_any(coverage);
    const FragmentLanes lanes = first_part_.lanes.enlarged(shape_.width_bits, shape_.height_bits);
    const Interpolator interpolator(first_part_.interpolator, lanes);
    const FragmentInvocation fragments{first_part_.uniforms, key_, lanes, interpolator};
    CoarseEnvironment environment(fragments, shape_, shader.sees_tests() ? coverage : rasterised_, alive);

    // The shader runs only in some lanes, and its outputs go to all. Variables take them out of its branch.
    FragmentOutputs outputs;
    std::vector<uint32_t> variables;
    const ir::Var<Bool> discarded(builder_, false);
    FragmentOperations(fragments).shade(shader, environment, alive, [&] {
      outputs = environment.outputs();
      encode_colors(key_, outputs);
      if (outputs.discarded.is_set()) discarded.set(std::exchange(outputs.discarded, {}));
      for_each_output(outputs, [&](const ir::Value& value) {
        variables.push_back(builder_.add_variable(value.type()));
        builder_.set(variables.back(), value);
      });
    });
    for (U32& pixels : coverage) pixels = select(discarded.get(), U32(0), pixels);

    for_each_part(coverage, [&](const Part& part, const Samples& samples) {
      auto variable = variables.begin();
      for_each_output(outputs, [&](ir::Value& value) { value = part.from_fragment(builder_.get(*variable++)); });
      if (outputs.sample_mask.is_set()) outputs.sample_mask = part.own_samples(outputs.sample_mask);
      FragmentOperations(part.pixels()).after_shader(samples, outputs);
    });
  }

 private:
  void for_each_part(const Coverage& coverage, FunctionRef<void(const Part&, const Samples&)> emit) const {
    builder_.for_range(0, shape_.pixel_count, [&](const U32& number) {
      const Part part(first_part_, shape_, number);
      const Samples samples = part.samples_of(coverage);
      builder_.when(builder_.any(any_covered(samples)), [&] { emit(part, samples); });
    });
  }

  Coverage test_early() const {
    std::vector<ir::Var<U32>> passed;
    passed.reserve(key_.samples);
    for (uint32_t sample = 0; sample < key_.samples; ++sample) passed.emplace_back(builder_, 0);
    for_each_part(rasterised_, [&](const Part& part, const Samples& samples) {
      const Samples left = FragmentOperations(part.pixels()).before_shader(samples);
      for (uint32_t sample = 0; sample < key_.samples; ++sample) {
        passed[sample].set(passed[sample].get() | part.coverage_of(left[sample].covered));
      }
    });
    Coverage coverage;
    for (const ir::Var<U32>& pixels : passed) coverage.push_back(pixels.get());
    return coverage;
  }

  ir::Builder& builder_;
  const FragmentKey& key_;
  const FragmentInvocation& first_part_;
  FragmentShape shape_;
  Coverage rasterised_;
};

}  // namespace

void emit_coarse_subgroup(const FragmentInvocation& first_part, const FragmentShader& shader, const U32& subgroup) {
  CoarseEmitter(first_part, subgroup).emit(shader);
}

}  // namespace scoria::raster
