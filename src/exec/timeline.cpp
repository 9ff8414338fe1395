#include "exec/timeline.h"

#include <utility>

#include "base/error.h"
#include "platform/os/sync_file.h"

namespace scoria::exec {

std::shared_ptr<Timeline> Timeline::create(uint64_t value, bool shareable) {
  auto timeline = std::make_shared<Timeline>(value);
  if (!shareable) return timeline;
  if (!timeline->keep_state_in(os::SharedMemory::create("scoria-timeline", sizeof(State)))) {
    fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot make a fence or semaphore for export: %s", os::shared_memory_error());
  }
  timeline->raise_to(value);
  return timeline;
}

std::shared_ptr<Timeline> Timeline::import_file(int file) {
  auto timeline = std::make_shared<Timeline>(0);
  const std::optional<os::FileStatus> status = os::file_status(file);
  const bool is_timeline = status && status->size_bytes == sizeof(State) && os::SharedMemory::is_sealed(file);
  if (!is_timeline || !timeline->keep_state_in(os::SharedMemory::import(file, sizeof(State)))) {
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "descriptor %d is not a fence or semaphore exported by Scoria", file);
  }
  return timeline;
}

std::shared_ptr<Timeline> Timeline::import_sync_file(int file) {
  const os::SyncFileState state = file == -1 ? os::SyncFileState::Signalled : os::poll_sync_file(file);
  if (state == os::SyncFileState::NotOpen) fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "descriptor %d is not open", file);
  auto timeline = std::make_shared<Timeline>(1);
  timeline->take_signal_turn();
  os::File owned(file);
  if (state == os::SyncFileState::Pending) timeline->sync_file_ = std::move(owned);
  return timeline;
}

uint64_t Timeline::sync_file_value() const {
  return os::poll_sync_file(sync_file_.descriptor()) != os::SyncFileState::Pending ? 1 : 0;
}

int Timeline::export_file() const {
  if (!shared_) fail_invalid("the fence or semaphore was not created for export");
  os::File copy = shared_.file().duplicate();
  if (!copy) fail(VK_ERROR_TOO_MANY_OBJECTS, "cannot make a file descriptor: %s", os::last_error());
  return copy.release();
}

bool Timeline::keep_state_in(os::SharedMemory memory) {
  if (!memory) return false;
  shared_ = std::move(memory);
  state_ = reinterpret_cast<State*>(shared_.data());
  return true;
}

void Timeline::raise_to(uint64_t value) {
  uint64_t current = state_->value.load(std::memory_order_relaxed);
  while (current < value && !state_->value.compare_exchange_weak(current, value)) {
  }
}

}  // namespace scoria::exec
