#include <cstdint>

#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"
#include "runtime/device_clock.h"

namespace scoria::api {
namespace {

VkResult get_time_domains(PhysicalDevice&, uint32_t* count, VkTimeDomainKHR* domains) {
  OutputArray<VkTimeDomainKHR> output(count, domains);
  output.append(VK_TIME_DOMAIN_DEVICE_KHR);
  output.append(VK_TIME_DOMAIN_CLOCK_MONOTONIC_KHR);
  output.append(VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_KHR);
  return output.result();
}

uint64_t read_domain_ns(VkTimeDomainKHR domain) {
  switch (domain) {
    case VK_TIME_DOMAIN_DEVICE_KHR: return runtime::device_time_ns();
    case VK_TIME_DOMAIN_CLOCK_MONOTONIC_KHR: return os::read_clock_ns(os::Clock::Monotonic);
    case VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_KHR: return os::read_clock_ns(os::Clock::MonotonicRaw);
    default: fail_invalid("time domain %d cannot be calibrated", domain);
  }
}

void get_calibrated_timestamps(Device&, uint32_t count, const VkCalibratedTimestampInfoKHR* infos, uint64_t* timestamps,
                               uint64_t& max_deviation_ns) {
  const uint64_t start_ns = runtime::device_time_ns();
  for (uint32_t i = 0; i < count; ++i) timestamps[i] = read_domain_ns(infos[i].timeDomain);
  max_deviation_ns = runtime::device_time_ns() - start_ns + os::clock_resolution_ns(os::Clock::Monotonic);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPhysicalDeviceCalibrateableTimeDomainsKHR, get_time_domains),
                    SCORIA_ENTRY(vkGetCalibratedTimestampsKHR, get_calibrated_timestamps))

}  // namespace
}  // namespace scoria::api
