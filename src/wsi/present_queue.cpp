#include "wsi/present_queue.h"

#include <algorithm>
#include <chrono>
#include <numeric>
#include <utility>

#include "base/assert.h"
#include "base/error.h"
#include "base/log.h"

namespace scoria::wsi {

// Keeps an image out of the application's hands while it exists.
struct PresentQueue::Present {
  Present(PresentQueue& owner, uint32_t image_index, const Frame& shown_as, uint64_t present_id)
      : queue(owner), index(image_index), frame(shown_as), id(present_id) {
    const std::lock_guard lock(queue.mutex_);
    queue.take_from_application(index);
    ++queue.pending_presents_;
  }
  ~Present() { queue.finish_present(index, id); }
  Present(const Present&) = delete;
  Present& operator=(const Present&) = delete;

  PresentQueue& queue;
  uint32_t index;
  Frame frame;
  uint64_t id;
};

PresentQueue::PresentQueue(std::shared_ptr<Window> window, const PresenterInfo& info,
                           FunctionRef<format::Surface(uint32_t, std::byte*)> bind_image)
    : window_(std::move(window)),
      claim_(*window_),
      extent_(info.extent),
      pictures_(info.image_count),
      presenter_(window_->make_presenter(info)),
      free_(pictures_.size()),
      is_acquired_(pictures_.size()) {
  std::iota(free_.begin(), free_.end(), 0);
  for (const uint32_t index : free_) pictures_[index] = bind_image(index, presenter_->memory_of_image(index));
}

PresentQueue::~PresentQueue() {
  pacer_.stop_pacing();
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return pending_presents_ == 0; });
}

bool PresentQueue::wait(std::unique_lock<std::mutex>& lock, uint64_t timeout_ns, FunctionRef<bool()> condition) {
  constexpr uint64_t kLongestWaitNs = uint64_t{1} << 62;  // more would overflow the clock
  return changed_.wait_for(lock, std::chrono::nanoseconds(std::min(timeout_ns, kLongestWaitNs)), condition);
}

VkResult PresentQueue::acquire(uint64_t timeout_ns, uint32_t& index) {
  const VkExtent2D window_extent = window_->extent().value_or(extent_);
  std::unique_lock lock(mutex_);
  if (!claim_) return VK_ERROR_OUT_OF_DATE_KHR;
  const bool was_resized =
      std::exchange(is_resized_, window_extent.width != extent_.width || window_extent.height != extent_.height);
  if (is_resized_ || was_resized) window_needs_repaint_ = true;  // X11 clears a window that changes size
  if (free_.empty() && pending_presents_ == 0 && timeout_ns == UINT64_MAX) {
    fail_invalid("the application holds all of the swapchain's images, so waiting for one would never end");
  }
  if (!wait(lock, timeout_ns, [&] { return !free_.empty(); })) return timeout_ns == 0 ? VK_NOT_READY : VK_TIMEOUT;
  if (failure_ != VK_SUCCESS) return failure_;
  index = free_.front();
  free_.erase(free_.begin());
  is_acquired_[index] = true;
  // A window of another size still shows the picture, in its top left corner.
  const VkResult result = is_resized_ ? VK_SUBOPTIMAL_KHR : VK_SUCCESS;
  lock.unlock();
  if (index == last_shown_index_) wait_until_shown();
  return result;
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
  pacer_.stop_pacing();
  const std::lock_guard lock(mutex_);
  claim_.reset();
}

std::function<void()> PresentQueue::present(uint32_t index, const Frame& frame, uint64_t present_id) {
  return [this, present = std::make_shared<const Present>(*this, index, frame, present_id)] { schedule(present); };
}

void PresentQueue::schedule(const std::shared_ptr<const Present>& present) noexcept {
  uint64_t interval_ns = 0;
  if (present->frame.is_paced) {
    const std::lock_guard lock(presenter_mutex_);
    interval_ns = presenter_->frame_interval_ns();
  }
  try {
    pacer_.add([this, present] { show(*present); }, interval_ns);
  } catch (const std::bad_alloc&) {
    pacer_.stop_pacing();
    show(*present);
  }
}

// A window that goes away must not lose the device, so nothing is thrown to the queue.
void PresentQueue::show(const Present& present) noexcept {
  try {
    const std::lock_guard lock(presenter_mutex_);
    // The damage is relative to this swapchain's last image, which the window may not be showing.
    const uint64_t previous_number = std::exchange(last_frame_number_, window_->count_frame());
    const bool show_whole = window_needs_repaint_.exchange(false) || last_frame_number_ != previous_number + 1;
    presenter_->show(pictures_[present.index],
                     show_whole ? Frame{Damage::whole(extent_), present.frame.is_paced} : present.frame);
    last_shown_index_ = present.index;
    if (present.id != 0) presenter_->wait_until_shown();
  } catch (const std::exception& error) {
    note_failure(error);
  }
}

void PresentQueue::wait_until_shown() noexcept {
  try {
    const std::lock_guard lock(presenter_mutex_);
    presenter_->wait_until_shown();
  } catch (const std::exception& error) {
    note_failure(error);
  }
}

void PresentQueue::note_failure(const std::exception& error) noexcept {
  const std::lock_guard lock(mutex_);
  if (failure_ == VK_SUCCESS) log(LogLevel::Warn, "cannot present: %s", error.what());
  failure_ = VK_ERROR_SURFACE_LOST_KHR;
}

void PresentQueue::finish_present(uint32_t index, uint64_t present_id) {
  const std::lock_guard lock(mutex_);
  SCORIA_ASSERT(pending_presents_ > 0 && !is_acquired_[index]);
  free_.push_back(index);  // cannot throw, as the vector has held all images before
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
