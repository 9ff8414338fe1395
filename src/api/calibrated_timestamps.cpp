#include <cstdint>

#include "api/chain.h"
#include "api/device.h"
#include "api/entry_point.h"
#include "api/physical_device.h"
#include "base/error.h"
#include "observe/clock.h"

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
    case VK_TIME_DOMAIN_DEVICE_KHR: return observe::device_time_ns();
    case VK_TIME_DOMAIN_CLOCK_MONOTONIC_KHR: return read_clock_ns(CLOCK_MONOTONIC);
    case VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_KHR: return read_clock_ns(CLOCK_MONOTONIC_RAW);
    default: fail_invalid("time domain %d cannot be calibrated", domain);
  }
}

uint64_t clock_resolution_ns() {
  timespec resolution{};
  clock_getres(CLOCK_MONOTONIC, &resolution);
  return static_cast<uint64_t>(resolution.tv_sec) * kNsPerSecond + static_cast<uint64_t>(resolution.tv_nsec);
}

void get_calibrated_timestamps(Device&, uint32_t count, const VkCalibratedTimestampInfoKHR* infos, uint64_t* timestamps,
                               uint64_t& max_deviation_ns) {
  const uint64_t start_ns = observe::device_time_ns();
  for (uint32_t i = 0; i < count; ++i) timestamps[i] = read_domain_ns(infos[i].timeDomain);
  max_deviation_ns = observe::device_time_ns() - start_ns + clock_resolution_ns();
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPhysicalDeviceCalibrateableTimeDomainsKHR, get_time_domains),
                    SCORIA_ENTRY(vkGetCalibratedTimestampsKHR, get_calibrated_timestamps))

}  // namespace
}  // namespace scoria::api
