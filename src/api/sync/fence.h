#pragma once

#include "api/device/object.h"
#include "api/sync/sync_payload.h"
#include "runtime/poll_backoff.h"

namespace scoria::api {

class Device;

// A timeline that is 1 when the fence is signalled, and 0 when it is not.
class Fence : public ObjectOf<VkFence> {
 public:
  Fence(Device& device, const VkFenceCreateInfo& info);

  exec::SyncPoint signalled_point() const { return {payload_.current(), 1}; }
  void signal_from_host(Device& device);
  void reset();
  VkResult poll(Device& device);

  SyncPayload& payload() { return payload_; }

 private:
  SyncPayload payload_;
  runtime::PollBackoff backoff_;
};

}  // namespace scoria::api
