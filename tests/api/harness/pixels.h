#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <ostream>
#include <string>
#include <vector>

namespace scoria::test {

struct Rgba8 {
  uint8_t r = 0, g = 0, b = 0, a = 0;
  bool operator==(const Rgba8&) const = default;
};

inline constexpr Rgba8 kClear{0, 0, 0, 0};
inline constexpr Rgba8 kBlack{0, 0, 0, 255};
inline constexpr Rgba8 kWhite{255, 255, 255, 255};
inline constexpr Rgba8 kRed{255, 0, 0, 255};
inline constexpr Rgba8 kGreen{0, 255, 0, 255};
inline constexpr Rgba8 kBlue{0, 0, 255, 255};

inline std::ostream& operator<<(std::ostream& out, Rgba8 color) {
  return out << '(' << +color.r << ", " << +color.g << ", " << +color.b << ", " << +color.a << ')';
}

// The largest difference in any channel.
inline int distance(Rgba8 x, Rgba8 y) {
  return std::max({std::abs(x.r - y.r), std::abs(x.g - y.g), std::abs(x.b - y.b), std::abs(x.a - y.a)});
}

template <class Texel>
struct Pixels {
  uint32_t width;
  std::vector<Texel> texels;

  bool operator==(const Pixels&) const = default;
  Texel at(uint32_t x, uint32_t y) const { return texels.at(size_t{y} * width + x); }
  size_t count(const Texel& value) const { return std::count(texels.begin(), texels.end(), value); }

  // One character a pixel, each row ending in a newline: '#' where it equals `value`, else '.'.
  std::string mask(const Texel& value) const {
    std::string text;
    for (size_t i = 0; i < texels.size(); ++i) {
      text += texels[i] == value ? '#' : '.';
      if ((i + 1) % width == 0) text += '\n';
    }
    return text;
  }
};

}  // namespace scoria::test
