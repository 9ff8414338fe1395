#pragma once

#include <memory>
#include <utility>

#include "exec/timeline.h"

namespace scoria::api {

// What a fence or a semaphore stands for: its own timeline, or one imported for a while.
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

  void drop_temporary() {
    if (temporary_ != nullptr) temporary_.reset();
  }

 private:
  std::shared_ptr<exec::Timeline> permanent_;
  std::shared_ptr<exec::Timeline> temporary_;
};

}  // namespace scoria::api
