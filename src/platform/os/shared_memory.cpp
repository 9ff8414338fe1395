#include "platform/os/shared_memory.h"

#include <fcntl.h>
#include <sys/mman.h>

#include <cerrno>

namespace scoria::os {
namespace {

constexpr int kSeals = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL;

}  // namespace

SharedMemory SharedMemory::create(const char* name, size_t size_bytes, size_t padding_bytes) {
  File file(memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING));
  if (!file || !file.resize(size_bytes) || fcntl(file.descriptor(), F_ADD_SEALS, kSeals) != 0) return {};
  Mapping mapping = Mapping::of_file(file.descriptor(), size_bytes, padding_bytes);
  if (!mapping) return {};
  return {std::move(file), std::move(mapping)};
}

SharedMemory SharedMemory::import(int descriptor, size_t size_bytes, size_t padding_bytes) {
  const std::optional<FileStatus> status = file_status(descriptor);
  if (!status) return {};
  // Touching a mapping past the end of its file would raise SIGBUS.
  if (status->size_bytes < size_bytes) {
    errno = EINVAL;
    return {};
  }
  Mapping mapping = Mapping::of_file(descriptor, size_bytes, padding_bytes);
  if (!mapping) return {};
  return {File(descriptor), std::move(mapping)};
}

bool SharedMemory::is_sealed(int descriptor) {
  const int seals = fcntl(descriptor, F_GET_SEALS);
  return seals >= 0 && (seals & kSeals) == kSeals;
}

const char* shared_memory_error() {
  return errno == EFBIG ? "shared memory counts as a file, and this is over the limit on file size (ulimit -f)"
                        : last_error();
}

}  // namespace scoria::os
