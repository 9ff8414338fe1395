#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "observe/checks/signal_history.h"
#include "platform/os/shared_memory.h"

namespace scoria::exec {

// A counter that is waited on until it reaches a value: what every fence and semaphore is made of. After changing it,
// wake those that wait, as Engine::signal does.
class Timeline {
 public:
  // Throws Error or std::bad_alloc. A shareable one lives in memory that other processes can map.
  static std::shared_ptr<Timeline> create(uint64_t value, bool shareable = false);
  // Maps what export_file gave. On success it owns the descriptor.
  static std::shared_ptr<Timeline> import_file(int file);
  int export_file() const;
  // A fence or binary semaphore that is signalled when the sync file is; -1 is one that has been. On success it owns
  // the descriptor.
  static std::shared_ptr<Timeline> import_sync_file(int file);

  explicit Timeline(uint64_t value) { own_state_.value = value; }
  Timeline(const Timeline&) = delete;
  Timeline& operator=(const Timeline&) = delete;

  uint64_t value() const {
    if (sync_file_) [[unlikely]]
      return sync_file_value();
    return state_->value.load(std::memory_order_acquire);
  }
  void raise_to(uint64_t value);
  void reset() { state_->value.store(0, std::memory_order_release); }

  // A binary semaphore is a timeline too: its nth signal raises it to n, and its nth wait is for n. These give the next
  // n.
  uint64_t take_signal_turn() { return ++state_->signal_turns; }
  uint64_t take_wait_turn() { return ++state_->wait_turns; }
  // Whether a signal has been submitted that no wait has taken.
  bool has_spare_signal() const { return state_->signal_turns > state_->wait_turns; }

  // Another device may change it, and will not notify this one.
  bool is_shared() const { return shared_ || sync_file_; }

  observe::SignalHistory history;  // empty without SCORIA_CHECK=hazards

 private:
  struct State {
    std::atomic<uint64_t> value = 0;
    std::atomic<uint64_t> signal_turns = 0;
    std::atomic<uint64_t> wait_turns = 0;
  };

  // False if the memory is empty.
  bool keep_state_in(os::SharedMemory memory);
  uint64_t sync_file_value() const;

  State own_state_;
  State* state_ = &own_state_;
  os::SharedMemory shared_;
  os::File sync_file_;  // if open, it stands for the value
};

struct SyncPoint {
  std::shared_ptr<Timeline> timeline;
  uint64_t value = 0;
  bool takes_turn = false;  // of a binary semaphore: the value is set when it is submitted
  uint64_t stages = 0;      // of a queue's wait, as VkPipelineStageFlags2; only SCORIA_CHECK=hazards needs them

  bool reached() const { return timeline->value() >= value; }
};

}  // namespace scoria::exec
