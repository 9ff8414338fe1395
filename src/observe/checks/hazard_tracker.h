// Finds the hazards between the commands of one device.
//
// It keeps a record of each access that a later one could conflict with: its bytes, its stage, and for each queue
// which stages have been ordered after it and what it has been made visible to. Barriers, events, semaphores and the
// host's waits change the records as Vulkan's "Execution and Memory Dependencies" says, whatever order Scoria itself
// ran things in. A record goes when its bytes are overwritten, or when the host has waited for it.

#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "observe/checks/declarations.h"
#include "observe/checks/finding.h"
#include "observe/checks/signal_history.h"
#include "observe/checks/touched_bytes.h"

namespace scoria::observe {

// All the bytes that one instruction, or one fixed function, touched in one command.
struct Footprint {
  AccessType type;
  ByteSet bytes;
  std::shared_ptr<const CheckedCommand> command;
  // For a shader's.
  uint32_t slot = 0;
  const runtime::Probe* probe = nullptr;
  std::vector<Witness> witnesses;
  // Numbers of the render pass instance and its subpass on the queue; 0 outside one.
  uint64_t pass = 0;
  uint64_t subpass = 0;
};

// Thread-safe. A queue is named by the number that add_queue gave it.
class HazardTracker {
 public:
  // docs/checks.md states it. Past that many reads or writes, the older half is forgotten.
  static constexpr size_t kMaxRecords = 65536;

  uint32_t add_queue();

  // The host's side.
  void note_submits(uint32_t queue, size_t count);
  void signal_from_host(SignalHistory& history, uint64_t value);
  void host_has_seen(const SignalHistory& history, uint64_t value);
  // For signs of progress that say too little: a query's result, an event's state, or a payload shared with others.
  void host_has_seen_all();

  // A queue's side, in this order for each submission. A null history is a shared payload.
  void begin_submission(uint32_t queue);
  void wait(uint32_t queue, const SignalHistory* history, uint64_t value, Stages stages);
  void add_command(uint32_t queue, std::vector<Footprint> footprints);
  // With `event_time`, only for what was on the queue by then; 0 stands for an event that the host set.
  void barrier(uint32_t queue, std::span<const Dependency> dependencies,
               const std::shared_ptr<const CheckedCommand>& command, std::optional<uint64_t> event_time);
  uint64_t event_time();
  void present(uint32_t queue);
  // Unless `is_internal`, it also makes the queue's writes available.
  void signal(uint32_t queue, SignalHistory& history, uint64_t value, bool is_internal);
  void end_submission(uint32_t queue);

 private:
  // How a record stands to the commands that a queue runs from now on.
  struct Order {
    uint32_t queue = 0;
    uint64_t since = 0;
    bool is_complete = false;  // before all of them, and visible to all
    Stages before_stages = 0;
    std::vector<std::pair<Stages, Accesses>> visible_to;

    void make_visible(Stages stages, Accesses accesses);
  };

  struct Record {
    Footprint footprint;
    uint32_t queue = 0;
    bool is_available = false;
    bool is_transition = false;
    std::vector<Order> orders;  // for its own queue, and for those that have waited for it

    const Order* order_on(uint32_t other_queue) const;
    Order& add_order(uint32_t other_queue, uint64_t now);
    bool is_covered_by(const QueueClock& clock) const;
  };

  // A Dependency with its masks and bytes worked out.
  struct Scopes;

  template <typename Visit>
  void for_each_record(Visit visit) {
    for (Record& record : reads_) visit(record);
    for (Record& record : writes_) visit(record);
  }
  void complete(uint32_t queue, const QueueClock& clock);
  void apply(uint32_t queue, const Scopes& scopes);
  void change_layout(uint32_t queue, const Scopes& scopes, std::shared_ptr<const CheckedCommand> command);
  void check(uint32_t queue, const Footprint& footprint) const;
  void forget(const ByteSet& bytes);
  void insert(Record record);

  std::mutex mutex_;
  uint64_t time_ = 1;
  QueueClock host_clock_{};
  QueueClock presented_clock_{};
  std::vector<std::deque<QueueClock>> submitted_;  // by queue: the host's clock at each submission that has not ended
  std::vector<Record> reads_;
  std::vector<Record> writes_;
};

}  // namespace scoria::observe
