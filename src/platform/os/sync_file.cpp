#include "platform/os/sync_file.h"

#include <poll.h>

namespace scoria::os {

SyncFileState poll_sync_file(int descriptor) {
  if (descriptor < 0) return SyncFileState::NotOpen;
  pollfd file = {.fd = descriptor, .events = POLLIN};
  if (poll(&file, 1, 0) <= 0) return SyncFileState::Pending;
  return (file.revents & POLLNVAL) != 0 ? SyncFileState::NotOpen : SyncFileState::Signalled;
}

}  // namespace scoria::os
