// VK_KHR_performance_query.

#include "api/query/performance_counters.h"

#include <algorithm>
#include <cstring>
#include <iterator>

#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/output_text.h"
#include "base/error.h"
#include "base/hash.h"

namespace scoria::api {
namespace {

using runtime::Counter;

struct PerformanceCounter {
  const char* name;
  const char* category;
  VkPerformanceCounterUnitKHR unit;
  observe::QueryValue value;
  const char* description;
};

constexpr VkPerformanceCounterUnitKHR kTime = VK_PERFORMANCE_COUNTER_UNIT_NANOSECONDS_KHR;
constexpr VkPerformanceCounterUnitKHR kCount = VK_PERFORMANCE_COUNTER_UNIT_GENERIC_KHR;
constexpr VkPerformanceCounterUnitKHR kPercent = VK_PERFORMANCE_COUNTER_UNIT_PERCENTAGE_KHR;

// clang-format off
constexpr PerformanceCounter kCounters[] = {
    {"geometry_time", "time", kTime, {Counter::GeometryNs},
     "Time in vertex fetch, the shaders before rasterisation and clipping, summed over threads"},
    {"setup_time", "time", kTime, {Counter::SetupNs},
     "Time in culling, primitive setup and binning, summed over threads"},
    {"fragment_time", "time", kTime, {Counter::FragmentNs},
     "Time in rasterisation, fragment shaders, depth tests and blending, summed over threads"},
    {"compute_time", "time", kTime, {Counter::ComputeNs},
     "Time in compute shaders, summed over threads"},
    {"transfer_time", "time", kTime, {Counter::TransferNs},
     "Time in copies, blits, clears and resolves outside render passes, summed over threads"},
    {"vertex_invocations", "geometry", kCount, {Counter::VertexInvocations},
     "Vertex shader invocations"},
    {"input_primitives", "geometry", kCount, {Counter::InputPrimitives},
     "Primitives assembled from the vertices of draws"},
    {"primitives_culled", "geometry", kCount, {Counter::PrimitivesCulled},
     "Primitives dropped after clipping, for their facing or because they can cover no sample"},
    {"fragments_rejected_early", "fragment", kCount, {Counter::FragmentsRejectedEarly},
     "Fragments that failed the depth or stencil test before their shader ran"},
    {"fragment_invocations", "fragment", kCount, {Counter::FragmentInvocations},
     "Fragment shader invocations, helper invocations aside"},
    {"samples_passed", "fragment", kCount, {Counter::SamplesPassed},
     "Samples that passed all fragment tests"},
    {"fragment_lane_occupancy", "fragment", kPercent, {Counter::FragmentInvocations, Counter::FragmentLanes},
     "Share of the lanes running fragment shaders that held an invocation other than a helper"},
    {"compute_invocations", "compute", kCount, {Counter::ComputeInvocations},
     "Compute shader invocations"},
    {"compute_lane_occupancy", "compute", kPercent, {Counter::ComputeInvocations, Counter::ComputeLanes},
     "Share of the lanes running compute shaders that held an invocation"},
    {"trace_time", "time", kTime, {Counter::TraceNs},
     "Time in ray tracing pipelines, their traversals included, summed over threads"},
    {"build_time", "time", kTime, {Counter::BuildNs},
     "Time in the tasks that build, update and copy acceleration structures, summed over threads"},
    {"rays", "rays", kCount, {Counter::Rays},
     "Rays traced by ray queries and by ray tracing pipelines"},
    {"box_tests", "rays", kCount, {Counter::BoxTests},
     "Tests of a ray against a box, which are eight for each node that it visits"},
    {"triangle_tests", "rays", kCount, {Counter::TriangleTests},
     "Tests of a ray against a triangle"},
};
// clang-format on

constexpr uint32_t kCounterCount = std::size(kCounters);

void write_counter(const PerformanceCounter& counter, VkPerformanceCounterKHR& output) {
  output.unit = counter.unit;
  output.scope = VK_PERFORMANCE_COUNTER_SCOPE_COMMAND_KHR;
  output.storage =
      counter.value.percent_of ? VK_PERFORMANCE_COUNTER_STORAGE_FLOAT64_KHR : VK_PERFORMANCE_COUNTER_STORAGE_UINT64_KHR;
  const Hash128 uuid = hash128(counter.name, std::strlen(counter.name));
  std::memcpy(output.uuid, &uuid, VK_UUID_SIZE);
}

void write_description(const PerformanceCounter& counter, VkPerformanceCounterDescriptionKHR& output) {
  output.flags = counter.unit == kTime ? VK_PERFORMANCE_COUNTER_DESCRIPTION_CONCURRENTLY_IMPACTED_BIT_KHR : 0;
  write_text(output.name, counter.name);
  write_text(output.category, counter.category);
  write_text(output.description, counter.description);
}

VkResult enumerate_counters(PhysicalDevice&, uint32_t, uint32_t& count, VkPerformanceCounterKHR* counters,
                            VkPerformanceCounterDescriptionKHR* descriptions) {
  count = counters == nullptr && descriptions == nullptr ? kCounterCount : std::min(count, kCounterCount);
  for (uint32_t i = 0; i < count; ++i) {
    if (counters != nullptr) write_counter(kCounters[i], counters[i]);
    if (descriptions != nullptr) write_description(kCounters[i], descriptions[i]);
  }
  return count < kCounterCount ? VK_INCOMPLETE : VK_SUCCESS;
}

void get_pass_count(PhysicalDevice&, const VkQueryPoolPerformanceCreateInfoKHR&, uint32_t& passes) { passes = 1; }

// Each queue has counters of its own, so the lock protects nothing and is always granted.
void acquire_profiling_lock(Device&, const VkAcquireProfilingLockInfoKHR&) {}
void release_profiling_lock(Device&) {}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkEnumeratePhysicalDeviceQueueFamilyPerformanceQueryCountersKHR, enumerate_counters),
                    SCORIA_ENTRY(vkGetPhysicalDeviceQueueFamilyPerformanceQueryPassesKHR, get_pass_count),
                    SCORIA_ENTRY(vkAcquireProfilingLockKHR, acquire_profiling_lock),
                    SCORIA_ENTRY(vkReleaseProfilingLockKHR, release_profiling_lock))

}  // namespace

std::vector<observe::QueryValue> performance_query_values(const VkQueryPoolPerformanceCreateInfoKHR& info) {
  std::vector<observe::QueryValue> values;
  for (const uint32_t index : array_of(info.pCounterIndices, info.counterIndexCount)) {
    if (index >= kCounterCount) fail_invalid("there are %u performance counters, and no %u", kCounterCount, index);
    values.push_back(kCounters[index].value);
  }
  return values;
}

}  // namespace scoria::api
