#include <atomic>
#include <cstdint>

#include "api/device/device.h"
#include "api/registry/entry_point.h"

namespace scoria::api {
namespace {

constinit std::atomic<uint64_t> next_slot_id = 0;

// Ids are never used twice, so a new slot cannot see the values of a destroyed one.
class PrivateDataSlot : public ObjectOf<VkPrivateDataSlot> {
 public:
  explicit PrivateDataSlot(const VkPrivateDataSlotCreateInfo& /*info*/) : id_(next_slot_id++) {}
  uint64_t id() const { return id_; }

 private:
  uint64_t id_;
};

Object& target(uint64_t handle) {
  if (handle == 0) fail_null_argument();
  return *Object::from_raw_handle(handle);
}

void set_private_data(Device& /*device*/, VkObjectType /*type*/, uint64_t object, PrivateDataSlot& slot,
                      uint64_t value) {
  target(object).set_private_data(slot.id(), value);
}

void get_private_data(Device& /*device*/, VkObjectType /*type*/, uint64_t object, PrivateDataSlot& slot,
                      uint64_t& value) {
  value = target(object).private_data(slot.id());
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreatePrivateDataSlot, create_object<PrivateDataSlot, VkPrivateDataSlotCreateInfo>),
                    SCORIA_ENTRY(vkDestroyPrivateDataSlot, destroy_object<PrivateDataSlot>),
                    SCORIA_ENTRY(vkSetPrivateData, set_private_data), SCORIA_ENTRY(vkGetPrivateData, get_private_data))

}  // namespace
}  // namespace scoria::api
