#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace scoria::observe {

// What is counted for each basic block of a shader.
enum Metric : uint8_t {
  kInvocations,
  kInstructions,
  kBufferLoads,
  kBufferStores,
  kAtomics,
  kImageSamples,
  kSubgroupEntries,
  kMetricCount
};

using MetricValues = std::array<uint64_t, kMetricCount>;

struct MetricName {
  const char* name;
  const char* description;
};

inline constexpr std::array<MetricName, kMetricCount> kMetricNames = {{
    {"invocations", "Entries into the block, by invocation; helper invocations are in no metric"},
    {"instructions", "SPIR-V instructions executed, labels and debug instructions aside"},
    {"buffer_loads", "OpLoad and matrix loads executed on uniform, storage and physical storage buffers"},
    {"buffer_stores", "OpStore and matrix stores executed on storage and physical storage buffers"},
    {"atomics", "Atomic instructions executed"},
    {"image_samples", "Sampling and gather instructions executed"},
    {"subgroup_entries", "Entries into the block by a subgroup with any invocation active"},
}};

inline void add_metrics(MetricValues& total, const MetricValues& more) {
  for (size_t metric = 0; metric < kMetricCount; ++metric) total[metric] += more[metric];
}

}  // namespace scoria::observe
