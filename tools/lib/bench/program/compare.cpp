#include "bench/program/compare.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "bench/program/rays/hits.h"

namespace scoria::benchmark {
namespace {

// Drivers may fuse and reorder arithmetic.
constexpr float kFloatTolerance = 1e-3f;
// They also choose mip levels, round filter weights and snap vertices differently. Channels run to 255.
constexpr double kMeanChannelTolerance = 1.5;
constexpr int kOutlierChannelDifference = 24;
constexpr double kOutlierShareTolerance = 0.005;

bool floats_agree(uint32_t actual_bits, uint32_t expected_bits) {
  const auto expected = std::bit_cast<float>(expected_bits);
  return std::abs(std::bit_cast<float>(actual_bits) - expected) <= kFloatTolerance * std::max(1.0f, std::abs(expected));
}

std::string picture_difference(const std::vector<uint32_t>& pixels, const std::vector<uint32_t>& reference) {
  double sum = 0;
  double outliers = 0;
  for (size_t i = 0; i < pixels.size(); ++i) {
    int largest = 0;
    for (int shift = 0; shift < 32; shift += 8) {
      const int difference = std::abs(uint8_t(pixels[i] >> shift) - uint8_t(reference[i] >> shift));
      largest = std::max(largest, difference);
      sum += difference;
    }
    outliers += largest > kOutlierChannelDifference;
  }
  const double mean = sum / (4 * pixels.size());
  const double share = outliers / pixels.size();
  if (mean <= kMeanChannelTolerance && share <= kOutlierShareTolerance) return "";
  return "channels differ by " + std::to_string(mean) + " on average, and " + std::to_string(100 * share) +
         "% of pixels are far off";
}

}  // namespace

std::string find_difference(const Output& output, const std::vector<uint32_t>& reference) {
  if (output.words.size() != reference.size()) return "the sizes differ";
  if (output.kind == Output::Kind::Picture) return picture_difference(output.words, reference);
  if (output.kind == Output::Kind::Hits) return hits_difference(output.words, reference);
  for (size_t i = 0; i < reference.size(); ++i) {
    const bool agrees = output.kind == Output::Kind::Floats ? floats_agree(output.words[i], reference[i])
                                                            : output.words[i] == reference[i];
    if (!agrees) return "value " + std::to_string(i) + " differs";
  }
  return "";
}

}  // namespace scoria::benchmark
