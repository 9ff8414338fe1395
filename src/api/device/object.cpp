#include "api/device/object.h"

#include <cstring>
#include <map>
#include <memory>
#include <mutex>

#include "base/error.h"

namespace scoria::api {

struct Object::PrivateData {
  std::mutex mutex;
  std::map<uint64_t, uint64_t> by_slot;
};

Object::~Object() { delete private_data_.load(std::memory_order_acquire); }

bool Object::is_ours(const void* handle) {
  if (handle == nullptr) fail_null_argument();
  uint32_t first_word = 0;
  std::memcpy(&first_word, handle, sizeof first_word);
  return first_word == kLoaderMagic;
}

uint64_t Object::private_data(uint64_t slot_id) const {
  PrivateData* data = private_data_.load(std::memory_order_acquire);
  if (data == nullptr) return 0;
  const std::lock_guard lock(data->mutex);
  const auto found = data->by_slot.find(slot_id);
  return found != data->by_slot.end() ? found->second : 0;
}

void Object::set_private_data(uint64_t slot_id, uint64_t value) {
  PrivateData* data = private_data_.load(std::memory_order_acquire);
  if (data == nullptr) {
    auto fresh = std::make_unique<PrivateData>();
    if (private_data_.compare_exchange_strong(data, fresh.get())) data = fresh.release();
  }
  const std::lock_guard lock(data->mutex);
  data->by_slot[slot_id] = value;
}

void fail_null_argument() { fail_invalid("a handle or pointer that must be valid is null"); }

void fail_foreign_surface() { fail(VK_ERROR_SURFACE_LOST_KHR, "the surface is of a window system that Scoria lacks"); }

}  // namespace scoria::api
