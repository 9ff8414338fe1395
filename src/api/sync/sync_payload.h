#pragma once

#include <memory>
#include <utility>

#include "exec/timeline.h"

namespace scoria::api {

// Only the kernel makes sync files, and only for its own devices. So exporting one waits for the signal, and gives the
// value that stands for a file that has been signalled.
inline constexpr int kSignalledSyncFile = -1;

// The payload of a fence or a semaphore: a permanent timeline, and perhaps a temporarily imported one that hides it.
class SyncPayload {
 public:
  explicit SyncPayload(std::shared_ptr<exec::Timeline> timeline) : permanent_(std::move(timeline)) {}

  const std::shared_ptr<exec::Timeline>& current() const { return temporary_ != nullptr ? temporary_ : permanent_; }

  void import_file(int file, bool temporarily) {
    std::shared_ptr<exec::Timeline> imported = exec::Timeline::import_file(file);
    if (temporarily) {
      temporary_ = std::move(imported);
    } else {
      permanent_ = std::move(imported);
      temporary_.reset();
    }
  }

  // Such an import is always temporary.
  void import_sync_file(int file) { temporary_ = exec::Timeline::import_sync_file(file); }

  bool is_temporary() const { return temporary_ != nullptr; }
  void drop_temporary() { temporary_.reset(); }
  void restore_temporary(std::shared_ptr<exec::Timeline> timeline) noexcept { temporary_ = std::move(timeline); }

 private:
  std::shared_ptr<exec::Timeline> permanent_;
  std::shared_ptr<exec::Timeline> temporary_;
};

}  // namespace scoria::api
