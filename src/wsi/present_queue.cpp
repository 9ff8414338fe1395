#include "wsi/present_queue.h"

#include <algorithm>
#include <chrono>
#include <numeric>
#include <utility>

#include "base/error.h"
#include "base/log.h"

namespace scoria::wsi {

class PresentQueue::Present {
 public:
  Present(PresentQueue& queue, uint32_t index, uint64_t id) : queue_(queue), index_(index), id_(id) {
    const std::lock_guard lock(queue.mutex_);
    queue.take_from_application(index);
    ++queue.pending_presents_;
  }
  ~Present() { queue_.finish_present(index_, id_); }
  Present(const Present&) = delete;
  Present& operator=(const Present&) = delete;

  void show(bool paced) const { queue_.show(index_, paced); }

 private:
  PresentQueue& queue_;
  uint32_t index_;
  uint64_t id_;
};

PresentQueue::PresentQueue(std::shared_ptr<Window> window, const PresenterInfo& info,
                           std::vector<format::Surface> pictures)
    : window_(std::move(window)),
      claim_(*window_),
      extent_(info.extent),
      pictures_(std::move(pictures)),
      presenter_(window_->make_presenter(info)),
      free_(pictures_.size()),
      is_acquired_(pictures_.size()) {
  std::iota(free_.begin(), free_.end(), 0);
}

PresentQueue::~PresentQueue() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return pending_presents_ == 0; });
}

bool PresentQueue::wait(std::unique_lock<std::mutex>& lock, uint64_t timeout_ns, FunctionRef<bool()> condition) {
  constexpr uint64_t kCenturiesNs = uint64_t{1} << 62;  // more would overflow the clock
  return changed_.wait_for(lock, std::chrono::nanoseconds(std::min(timeout_ns, kCenturiesNs)), condition);
}

VkResult PresentQueue::acquire(uint64_t timeout_ns, uint32_t& index) {
  const VkExtent2D window_extent = window_->extent().value_or(extent_);
  std::unique_lock lock(mutex_);
  if (!claim_) return VK_ERROR_OUT_OF_DATE_KHR;
  is_resized_ = window_extent.width != extent_.width || window_extent.height != extent_.height;
  if (free_.empty() && pending_presents_ == 0 && timeout_ns == UINT64_MAX) {
    fail_invalid("the application holds all of the swapchain's images, so waiting for one would never end");
  }
  if (!wait(lock, timeout_ns, [&] { return !free_.empty(); })) return timeout_ns == 0 ? VK_NOT_READY : VK_TIMEOUT;
  if (failure_ != VK_SUCCESS) return failure_;
  index = free_.front();
  free_.erase(free_.begin());
  is_acquired_[index] = true;
  // A window of another size still shows the picture, in its top left corner.
  return is_resized_ ? VK_SUBOPTIMAL_KHR : VK_SUCCESS;
}

void PresentQueue::take_from_application(uint32_t index) {
  if (index >= is_acquired_.size() || !is_acquired_[index]) fail_invalid("swapchain image %u is not acquired", index);
  is_acquired_[index] = false;
}

void PresentQueue::release(uint32_t index) {
  const std::lock_guard lock(mutex_);
  take_from_application(index);
  free_.push_back(index);
}

void PresentQueue::retire() {
  const std::lock_guard lock(mutex_);
  claim_.reset();
}

std::function<void()> PresentQueue::present(uint32_t index, bool paced, uint64_t present_id) {
  return [present = std::make_shared<Present>(*this, index, present_id), paced] { present->show(paced); };
}

// A window that goes away must not cost the device, so nothing is thrown to the queue.
void PresentQueue::show(uint32_t index, bool paced) {
  try {
    const std::lock_guard lock(presenter_mutex_);
    presenter_->show(pictures_[index], paced);
  } catch (const std::exception& error) {
    const std::lock_guard lock(mutex_);
    if (failure_ == VK_SUCCESS) log(LogLevel::Warn, "cannot present: %s", error.what());
    failure_ = VK_ERROR_SURFACE_LOST_KHR;
  }
}

void PresentQueue::finish_present(uint32_t index, uint64_t present_id) {
  const std::lock_guard lock(mutex_);
  free_.push_back(index);  // within its capacity
  last_present_id_ = std::max(last_present_id_, present_id);
  --pending_presents_;
  changed_.notify_all();
}

VkResult PresentQueue::status() const {
  const std::lock_guard lock(mutex_);
  if (failure_ != VK_SUCCESS) return failure_;
  return is_resized_ ? VK_SUBOPTIMAL_KHR : VK_SUCCESS;
}

VkResult PresentQueue::wait_for_present(uint64_t present_id, uint64_t timeout_ns) {
  std::unique_lock lock(mutex_);
  return wait(lock, timeout_ns, [&] { return last_present_id_ >= present_id; }) ? failure_ : VK_TIMEOUT;
}

}  // namespace scoria::wsi
