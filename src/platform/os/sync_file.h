#pragma once

namespace scoria::os {

// A sync file is the kernel's handle of a fence of another device. It becomes readable when that is signalled.
enum class SyncFileState { NotOpen, Pending, Signalled };

// Never waits. A fence that failed counts as signalled, as it does for the kernel.
SyncFileState poll_sync_file(int descriptor);

}  // namespace scoria::os
