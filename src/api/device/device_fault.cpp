// VK_EXT_device_fault and VK_KHR_device_fault. Every fault loses the device, so there is at most one to report.

#include <optional>

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/output_text.h"
#include "api/registry/properties.h"
#include "observe/loss_report.h"

namespace scoria::api {
namespace {

using runtime::FaultKind;

std::optional<VkDeviceFaultAddressInfoEXT> address_of(const observe::Loss& loss) {
  if (loss.kind != FaultKind::BadRead && loss.kind != FaultKind::BadWrite) return std::nullopt;
  return VkDeviceFaultAddressInfoEXT{.addressType = loss.kind == FaultKind::BadRead
                                                        ? VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_EXT
                                                        : VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT,
                                     .reportedAddress = loss.address,
                                     .addressPrecision = 1};
}

VkResult get_fault_info(Device& device, VkDeviceFaultCountsEXT& counts, VkDeviceFaultInfoEXT* info) {
  const observe::Loss* loss = device.engine().loss();
  const std::optional<VkDeviceFaultAddressInfoEXT> address = loss != nullptr ? address_of(*loss) : std::nullopt;
  const bool has_room = info != nullptr && info->pAddressInfos != nullptr && counts.addressInfoCount != 0;
  counts.addressInfoCount = address && (info == nullptr || has_room) ? 1 : 0;
  counts.vendorInfoCount = 0;
  counts.vendorBinarySize = 0;
  if (info == nullptr) return VK_SUCCESS;

  write_text(info->description, loss != nullptr ? std::string_view(loss->reason) : "the device is not lost");
  if (!address) return VK_SUCCESS;
  if (!has_room) return VK_INCOMPLETE;
  *info->pAddressInfos = *address;
  return VK_SUCCESS;
}

VkDeviceFaultInfoKHR report_of(const observe::Loss& loss) {
  VkDeviceFaultInfoKHR report{.flags = VK_DEVICE_FAULT_FLAG_DEVICE_LOST_KHR};
  write_text(report.description, loss.reason);
  if (loss.kind == FaultKind::Timeout) report.flags |= VK_DEVICE_FAULT_FLAG_WATCHDOG_TIMEOUT_KHR;
  if (const std::optional<VkDeviceFaultAddressInfoEXT> address = address_of(loss)) {
    report.flags |= VK_DEVICE_FAULT_FLAG_MEMORY_ADDRESS_KHR;
    report.faultAddressInfo = *address;
  }
  return report;
}

VkResult get_fault_reports(Device& device, uint64_t timeout_ns, uint32_t& count, VkDeviceFaultInfoKHR* reports) {
  exec::Engine& engine = device.engine();
  // No second report can follow a loss, so this also returns at once if another caller has taken the first.
  engine.wait_for_loss(timeout_ns);
  if (reports == nullptr) {
    count = engine.has_loss_report() ? 1 : 0;
  } else if (count == 0) {
    if (engine.has_loss_report()) return VK_INCOMPLETE;
  } else {
    count = engine.take_loss_report() ? 1 : 0;
    if (count != 0) fill_output(*reports, report_of(*engine.loss()));
  }
  return count != 0 ? VK_SUCCESS : VK_TIMEOUT;
}

// There is no vendor binary.
void get_fault_debug_info(Device&, VkDeviceFaultDebugInfoKHR& info) { info.vendorBinarySize = 0; }

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetDeviceFaultInfoEXT, get_fault_info),
                    SCORIA_ENTRY(vkGetDeviceFaultReportsKHR, get_fault_reports),
                    SCORIA_ENTRY(vkGetDeviceFaultDebugInfoKHR, get_fault_debug_info))

}  // namespace

void fill_properties(VkPhysicalDeviceFaultPropertiesKHR& properties) { properties.maxDeviceFaultCount = 1; }

}  // namespace scoria::api
