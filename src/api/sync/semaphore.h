#pragma once

#include <cstdint>

#include "api/device/object.h"
#include "api/sync/sync_payload.h"

namespace scoria::api {

class Device;

class Semaphore : public ObjectOf<VkSemaphore> {
 public:
  Semaphore(Device& device, const VkSemaphoreCreateInfo& info);

  // What a submission waits for or signals. A binary semaphore ignores the value.
  exec::SyncPoint point(uint64_t value = 0) const { return {payload_.current(), value, is_binary_}; }
  void signal_from_host(Device& device, uint64_t value = 0);

  bool is_binary() const { return is_binary_; }
  SyncPayload& payload() { return payload_; }

 private:
  SyncPayload payload_;
  bool is_binary_;
};

}  // namespace scoria::api
