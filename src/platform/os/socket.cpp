#include "platform/os/socket.h"

#include <poll.h>
#include <sys/socket.h>

namespace scoria::os {

bool is_local_socket(int descriptor) {
  int domain = AF_UNSPEC;
  socklen_t size_bytes = sizeof domain;
  getsockopt(descriptor, SOL_SOCKET, SO_DOMAIN, &domain, &size_bytes);
  return domain == AF_UNIX;
}

bool wait_until_readable(int descriptor, bool or_writable, int timeout_ms) {
  pollfd socket = {.fd = descriptor, .events = static_cast<short>(or_writable ? POLLIN | POLLOUT : POLLIN)};
  return poll(&socket, 1, timeout_ms) > 0 && socket.revents != POLLOUT;
}

}  // namespace scoria::os
