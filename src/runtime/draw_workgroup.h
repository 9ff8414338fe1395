#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace scoria::runtime {

// A workgroup of a task or mesh shader, for findings and printed lines. Its id alone does not tell it apart, so all of
// this is packed into three words, which sort in the order of the members:
//
//   view (4 bits), draw (22), task (22), z (16), y (16), x (16)
struct DrawWorkgroup {
  static constexpr uint32_t kIdBits = 16;

  uint32_t view = 0;
  uint32_t draw = 0;
  uint32_t task = 0;  // of a mesh workgroup: the number of the task workgroup that launched it, with x counting fastest
  std::array<uint32_t, 3> id{};

  // The first two words, without z.
  std::array<uint32_t, 2> launch_words() const {
    return {view << 28 | std::min(draw, kMaxDraw) << 6 | task >> 16, task << 16};
  }

  static uint32_t view_of(uint32_t first) { return first >> 28; }

  static DrawWorkgroup unpack(uint32_t first, uint32_t second, uint32_t third) {
    return {view_of(first),
            first >> 6 & kMaxDraw,
            (first & 63) << 16 | second >> 16,
            {third & UINT16_MAX, third >> kIdBits, second & UINT16_MAX}};
  }

 private:
  static constexpr uint32_t kMaxDraw = (1U << 22) - 1;
};

}  // namespace scoria::runtime
