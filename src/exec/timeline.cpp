#include "exec/timeline.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.h"

namespace scoria::exec {
namespace {

// No holder of the file can cut it short under another's mapping.
constexpr int kSeals = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL;

}  // namespace

std::shared_ptr<Timeline> Timeline::create(uint64_t value, bool shareable) {
  auto timeline = std::make_shared<Timeline>(value);
  if (!shareable) return timeline;
  const int file = memfd_create("scoria-timeline", MFD_CLOEXEC | MFD_ALLOW_SEALING);
  if (file < 0 || ftruncate(file, sizeof(State)) != 0 || fcntl(file, F_ADD_SEALS, kSeals) != 0 ||
      !timeline->map(file)) {
    const int error = errno;
    if (file >= 0) close(file);
    fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot make a payload that can be exported: %s", std::strerror(error));
  }
  timeline->raise_to(value);
  return timeline;
}

std::shared_ptr<Timeline> Timeline::import_file(int file) {
  auto timeline = std::make_shared<Timeline>(0);
  struct stat status{};
  if (fstat(file, &status) != 0 || status.st_size != sizeof(State) || fcntl(file, F_GET_SEALS) < 0 ||
      (fcntl(file, F_GET_SEALS) & kSeals) != kSeals || !timeline->map(file)) {
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "descriptor %d is not a fence or semaphore exported by Scoria", file);
  }
  return timeline;
}

int Timeline::export_file() const {
  if (!is_shared()) fail_invalid("the fence or semaphore was not created for export");
  const int copy = fcntl(file_, F_DUPFD_CLOEXEC, 0);
  if (copy < 0) fail(VK_ERROR_TOO_MANY_OBJECTS, "cannot make a file descriptor: %s", std::strerror(errno));
  return copy;
}

bool Timeline::map(int file) {
  void* memory = mmap(nullptr, sizeof(State), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (memory == MAP_FAILED) return false;
  state_ = static_cast<State*>(memory);
  file_ = file;
  return true;
}

Timeline::~Timeline() {
  if (!is_shared()) return;
  munmap(state_, sizeof(State));
  close(file_);
}

void Timeline::raise_to(uint64_t value) {
  uint64_t current = state_->value.load(std::memory_order_relaxed);
  while (current < value && !state_->value.compare_exchange_weak(current, value)) {
  }
}

}  // namespace scoria::exec
