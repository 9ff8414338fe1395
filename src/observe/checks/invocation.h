#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "observe/checks/lane_words.h"
#include "runtime/shader_info.h"

namespace scoria::observe {

// Tells the invocations of one stage apart, and sorts them. Coordinates are the bits of floats.
//
//   vertex                          view, draw, instance, vertex
//   tessellation control, geometry  view, 0, primitive, invocation
//   tessellation evaluation         view, primitive, v, u
//   fragment                        view, layer, y, x
//   task, mesh                      a runtime::DrawWorkgroup, and the local index
//   compute                         the workgroup's z, y and x, and the local index
//   ray stages                      0, and the launch id's z, y and x
using Invocation = std::array<uint32_t, 4>;

// Those of one subgroup.
class SubgroupInvocations {
 public:
  SubgroupInvocations() = default;
  SubgroupInvocations(const SubgroupInvocations&) = delete;
  SubgroupInvocations& operator=(const SubgroupInvocations&) = delete;

  // A row is copied.
  [[gnu::always_inline]] void set(uint32_t word, LaneWords values) {
    LaneWords& kept = words_[word];
    if (values.row != nullptr) values.copy_to(rows_[word]);
    kept.row = values.row != nullptr ? rows_[word].data() : nullptr;
    kept.first = values.first;
    kept.stride = values.stride;
  }

  Invocation operator[](uint32_t lane) const {
    return {words_[0][lane], words_[1][lane], words_[2][lane], words_[3][lane]};
  }

  // Whether they are known to differ only in their last word, which counts up from `first`.
  bool counts_up_from(uint32_t first) const {
    const auto has_stride = [&](uint32_t word, uint32_t stride) {
      return words_[word].row == nullptr && words_[word].stride == stride;
    };
    return has_stride(0, 0) && has_stride(1, 0) && has_stride(2, 0) && has_stride(3, 1) && words_[3].first == first;
  }

 private:
  std::array<LaneWords, 4> words_;
  std::array<LaneRow, 4> rows_{};
};

// The shader must have probes.
std::string describe_invocation(const runtime::ShaderInfo& shader, const Invocation& invocation);

}  // namespace scoria::observe
