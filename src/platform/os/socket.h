// The sockets of window systems, which their libraries own.

#pragma once

namespace scoria::os {

// Whether it is a Unix socket, the only kind that can carry file descriptors.
bool is_local_socket(int descriptor);

// Waits until there is something to read or, if `or_writable`, room to write. True if reading will not block, which
// includes a broken connection. It may return early.
bool wait_until_readable(int descriptor, bool or_writable, int timeout_ms);

}  // namespace scoria::os
