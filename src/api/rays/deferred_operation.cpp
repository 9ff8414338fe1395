// VK_KHR_deferred_host_operations. One thread takes all of an operation, as a build shares itself among the device's
// own workers.

#include "api/rays/deferred_operation.h"

#include <atomic>
#include <utility>

#include "api/device/device.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

class DeferredOperation : public ObjectOf<VkDeferredOperationKHR> {
 public:
  void defer(const char* command, std::function<VkResult()> work) {
    if (state_ != State::Complete) fail_invalid("the deferred operation has not completed");
    command_ = command;
    work_ = std::move(work);
    state_ = State::Waiting;
  }

  VkResult join() {
    State seen = State::Waiting;
    if (!state_.compare_exchange_strong(seen, State::Running)) {
      return seen == State::Complete ? VK_SUCCESS : VK_THREAD_DONE_KHR;
    }
    try {
      result_ = std::exchange(work_, nullptr)();
      if (result_ < VK_SUCCESS) result_ = listed_result(command_, result_);
    } catch (...) {
      result_ = result_of_exception(command_);
    }
    state_ = State::Complete;
    return VK_SUCCESS;
  }

  void forget_result() { result_ = VK_SUCCESS; }
  bool is_complete() const { return state_ == State::Complete; }
  VkResult result() const { return is_complete() ? result_ : VK_NOT_READY; }

 private:
  enum class State : uint8_t { Waiting, Running, Complete };

  std::atomic<State> state_ = State::Complete;
  const char* command_ = "";
  std::function<VkResult()> work_;
  VkResult result_ = VK_SUCCESS;
};

void create_operation(Device& device, const VkAllocationCallbacks* callbacks, VkDeferredOperationKHR& handle) {
  handle = VK_NULL_HANDLE;
  handle =
      device.allocator().overridden_by(callbacks).make<DeferredOperation>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT)->handle();
}

uint32_t get_concurrency(Device& /*device*/, DeferredOperation& operation) { return operation.is_complete() ? 0 : 1; }
VkResult get_result(Device& /*device*/, DeferredOperation& operation) { return operation.result(); }
VkResult join(Device& /*device*/, DeferredOperation& operation) { return operation.join(); }

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateDeferredOperationKHR, create_operation),
                    SCORIA_ENTRY(vkDestroyDeferredOperationKHR, destroy_object<DeferredOperation>),
                    SCORIA_ENTRY(vkGetDeferredOperationMaxConcurrencyKHR, get_concurrency),
                    SCORIA_ENTRY(vkGetDeferredOperationResultKHR, get_result),
                    SCORIA_ENTRY(vkDeferredOperationJoinKHR, join))

}  // namespace

VkResult run_or_defer(VkDeferredOperationKHR operation, const char* command, std::function<VkResult()> work,
                      bool is_brief) {
  if (operation == VK_NULL_HANDLE) return work();
  if (is_brief) {
    from_handle<DeferredOperation>(operation)->forget_result();
    const VkResult result = work();
    return result == VK_SUCCESS ? VK_OPERATION_NOT_DEFERRED_KHR : result;
  }
  from_handle<DeferredOperation>(operation)->defer(command, std::move(work));
  return VK_OPERATION_DEFERRED_KHR;
}

}  // namespace scoria::api
