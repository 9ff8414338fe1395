#include "raster/tiles/early_depth.h"

#include <cstddef>

#include "raster/tiles/square_plane.h"

namespace scoria::raster {
namespace {

using simd::Floats;
using simd::Ints;

// As a template argument: the operation is not one of the usual ones, and is read from the plan.
constexpr VkCompareOp kAnyCompare = VK_COMPARE_OP_MAX_ENUM;

// Tests half a square.
template <DepthStorage kStorage, VkCompareOp kCompare>
class DepthTest {
 public:
  static constexpr uint32_t kTexelBytes = kStorage == DepthStorage::Unorm16 ? 2 : 4;

  explicit DepthTest(const EarlyDepth& depth) : compare_(depth.compare), write_(depth.write) {}

  // A lane is covered where its sign bit is set. Gives a bit for each that is covered and passes.
  [[gnu::always_inline]] uint32_t run(std::byte* texels, Floats depth, Ints covered) const {
    const Ints stored = load(texels);
    Ints incoming;
    Ints passed;
    if constexpr (kStorage == DepthStorage::Float32) {
      incoming = simd::bits_of(depth);
      passed = compare(depth, simd::from_bits(stored)) & covered;
    } else {
      incoming = simd::round_to_ints(depth * static_cast<float>(kMaxValue));
      passed = compare(incoming, stored) & covered;
    }
    if (write_) store(texels, simd::bits_of(simd::select(passed, simd::from_bits(incoming), simd::from_bits(stored))));
    return simd::lane_bits(passed);
  }

 private:
  static constexpr int32_t kMaxValue = kStorage == DepthStorage::Unorm16 ? 0xFFFF : 0xFFFFFF;

  template <typename Vector>
  [[gnu::always_inline]] Ints compare(Vector incoming, Vector stored) const {
    if constexpr (kCompare == VK_COMPARE_OP_LESS) return incoming < stored;
    if constexpr (kCompare == VK_COMPARE_OP_LESS_OR_EQUAL) return incoming <= stored;
    if constexpr (kCompare == VK_COMPARE_OP_GREATER) return incoming > stored;
    if constexpr (kCompare == VK_COMPARE_OP_GREATER_OR_EQUAL) return incoming >= stored;
    // A VkCompareOp is three bits: pass if less, if equal, if greater.
    const auto has = [&](VkCompareOp bit) { return simd::splat((compare_ & bit) != 0 ? -1 : 0); };
    const Ints less = incoming < stored;
    const Ints greater = incoming > stored;
    return (less & has(VK_COMPARE_OP_LESS)) | (greater & has(VK_COMPARE_OP_GREATER)) |
           (~(less | greater) & has(VK_COMPARE_OP_EQUAL));
  }

  static Ints load(const std::byte* texels) {
    if constexpr (kStorage == DepthStorage::Unorm16) {
      return simd::load_widened(reinterpret_cast<const uint16_t*>(texels));
    }
    const auto words = simd::load<Ints>(texels);
    return kStorage == DepthStorage::Unorm24 ? words & kMaxValue : words;
  }

  static void store(std::byte* texels, Ints values) {
    if constexpr (kStorage == DepthStorage::Unorm16) {
      simd::store_narrowed(reinterpret_cast<uint16_t*>(texels), values);
    } else {
      simd::store(texels, values);
    }
  }

  VkCompareOp compare_;
  bool write_;
};

// One loop over the squares of all shapes, with no branch that depends on them.
template <typename Test, bool kMultisampled>
uint32_t test_squares(const EarlyDepthContext& context, const SquareList& squares, uint32_t count) {
  constexpr Ints kBitToSign = 31 - simd::kLaneIndices;
  constexpr uint32_t kHalfBytes = simd::kWidth * Test::kTexelBytes;
  // Copies, because the compiler cannot tell that the stores below leave these alone.
  const Shapes& shapes = context.shapes;
  const Test test(context.setup.plan.early_depth);
  const SquarePlanes planes(shapes, shapes.depth, context.setup);
  const AttachmentWindow window = context.window;
  const SquareList list = squares;
  const uint32_t first_record = context.first_record;
  const size_t samples = kMultisampled ? context.setup.samples.count : 1;

  size_t kept = 0;
  for (size_t square = 0; square < count; ++square) {
    const uint32_t place = list.places[square];
    const size_t lane = (place >> kPlaceRecordShift) - first_record;
    const size_t x = place & kPlaceCoordinateMask;
    const size_t y = place >> kPlaceYShift & kPlaceCoordinateMask;
    const SquarePlane plane = planes.in_square(lane, x, y);
    const Floats low = simd::splat(shapes.min_depth[lane]);
    const Floats high = simd::splat(shapes.max_depth[lane]);
    std::byte* texels = window.data + y * window.row_pitch_bytes + x * (kSquarePixels * Test::kTexelBytes);
    uint32_t any = 0;
    for (size_t sample = 0; sample < samples; ++sample, texels += window.sample_pitch_bytes) {
      const Ints mask = simd::splat(int32_t{list.masks[square * samples + sample]});
      const auto [left, right] = kMultisampled ? planes.at_sample(plane, sample) : plane.values();
      const uint32_t passed =
          test.run(texels, simd::min(simd::max(left, low), high), simd::shift_left(mask, kBitToSign)) |
          test.run(texels + kHalfBytes, simd::min(simd::max(right, low), high), simd::shift_left(mask, kBitToSign - 8))
              << 8;
      list.masks[kept * samples + sample] = static_cast<uint16_t>(passed);
      any |= passed;
    }
    list.places[kept] = place;
    kept += any != 0 ? 1 : 0;
  }
  return static_cast<uint32_t>(kept);
}

template <DepthStorage kStorage>
uint32_t test_stored_as(const EarlyDepthContext& context, const SquareList& list, uint32_t count) {
  const auto run = [&]<VkCompareOp kCompare>() {
    return context.setup.samples.count == 1 ? test_squares<DepthTest<kStorage, kCompare>, false>(context, list, count)
                                            : test_squares<DepthTest<kStorage, kCompare>, true>(context, list, count);
  };
  switch (context.setup.plan.early_depth.compare) {
    case VK_COMPARE_OP_LESS: return run.template operator()<VK_COMPARE_OP_LESS>();
    case VK_COMPARE_OP_LESS_OR_EQUAL: return run.template operator()<VK_COMPARE_OP_LESS_OR_EQUAL>();
    case VK_COMPARE_OP_GREATER: return run.template operator()<VK_COMPARE_OP_GREATER>();
    case VK_COMPARE_OP_GREATER_OR_EQUAL: return run.template operator()<VK_COMPARE_OP_GREATER_OR_EQUAL>();
    default: return run.template operator()<kAnyCompare>();
  }
}

}  // namespace

uint32_t test_depth_early(const EarlyDepthContext& context, const SquareList& list, uint32_t count) {
  switch (context.setup.plan.early_depth.storage) {
    case DepthStorage::Unorm16: return test_stored_as<DepthStorage::Unorm16>(context, list, count);
    case DepthStorage::Unorm24: return test_stored_as<DepthStorage::Unorm24>(context, list, count);
    case DepthStorage::Float32: return test_stored_as<DepthStorage::Float32>(context, list, count);
    default: return count;
  }
}

}  // namespace scoria::raster
