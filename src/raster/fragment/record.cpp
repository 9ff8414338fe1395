#include "raster/fragment/record.h"

#include <algorithm>

#include "base/bits.h"
#include "raster/outline.h"
#include "raster/stage.h"

namespace scoria::raster {
namespace {

constexpr VaryingLayout kNoVaryings;

bool is_a_detail(const spirv::IoWord& word) {
  switch (word.built_in) {
    case spirv::BuiltIn::FragCoord:
    case spirv::BuiltIn::PointCoord:
    case spirv::BuiltIn::FrontFacing:
    case spirv::BuiltIn::PrimitiveId:
    case spirv::BuiltIn::Layer:
    case spirv::BuiltIn::ViewportIndex: return true;
    default: return false;
  }
}

}  // namespace

RecordLayout record_layout_of(const FragmentKey& key, const Stage* stage) {
  RecordLayout layout;
  layout.varyings = stage != nullptr ? &stage->varyings() : &kNoVaryings;
  layout.has_details = key.has_tests() || key.smooth_lines || key.has_primitive_rates ||
                       (stage != nullptr && std::ranges::any_of(stage->reflection().inputs, is_a_detail));
  const auto groups = [](uint32_t words) { return divide_up(words, kGroupWords); };
  layout.perspective_offset = sizeof(RecordHead) + (layout.has_details ? sizeof(RecordDetails) : 0);
  if (key.has_inner_spans) {
    layout.inner_spans_offset = layout.perspective_offset;
    layout.perspective_offset += sizeof(RowSpans);
  }
  layout.linear_offset = layout.perspective_offset + groups(layout.varyings->perspective_count) * sizeof(VaryingPlanes);
  layout.flat_offset = layout.linear_offset + groups(layout.varyings->linear_count) * sizeof(VaryingPlanes);
  const uint32_t flat_words = layout.varyings->flat_count + 2 * layout.varyings->per_vertex_count;
  layout.stride_bytes = layout.flat_offset + groups(flat_words) * kGroupBytes;
  return layout;
}

}  // namespace scoria::raster
