// The way into exec/. The headers beside this one are all that api/ sees; internal/ implements them.
//
//   Engine       one for each device: makes queues, and serves the host's waits and signals
//   Queue        takes submissions, and runs them in order
//   Submission   waits, command lists and signals
//   CommandList  what a command buffer records: closures, which the queue calls with an Executor
//   Executor     all that a command can do when it runs

#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <memory>
#include <span>

#include "rays/build/parallel.h"
#include "runtime/allocations.h"

namespace scoria::observe {
struct Loss;
class QuerySet;
}  // namespace scoria::observe

namespace scoria::exec {

class DeviceState;
class Event;
class Queue;
struct QueueIdentity;
struct SyncPoint;
class Timeline;

// Owns a device's worker threads and watchdog, and knows whether the device is lost.
//
// Threading: any thread may call any member at any time, except create_queue. Every wait ends when the device is lost.
// A timeout of UINT64_MAX never passes.
class Engine {
 public:
  Engine();
  // Its queues must have been destroyed.
  ~Engine();

  // Queues may be made and destroyed only while no other thread uses the engine, that is, with the device.
  std::unique_ptr<Queue> create_queue(QueueIdentity identity);

  // Device memory that may be used through buffer device addresses must be in here for as long as it lives.
  runtime::AllocationTable& allocations() { return allocations_; }
  // The same for the ranges of acceleration structures.
  runtime::AllocationTable& structures() { return structures_; }

  // As Executor::build, on the calling thread and the device's workers.
  void build_on_host(FunctionRef<void(rays::ParallelFor)> work);

  // VK_SUCCESS, VK_TIMEOUT or VK_ERROR_DEVICE_LOST. With a long timeout, the calling thread may itself run the
  // submissions that it waits for, which saves waking the queue's thread.
  VkResult wait_for_all(std::span<const SyncPoint> points, uint64_t timeout_ns);
  VkResult wait_for_any(std::span<const SyncPoint> points, uint64_t timeout_ns);
  // Returns when the query is available.
  void wait_for_query(const observe::QuerySet& set, uint32_t query);

  // These make the change, and wake the threads and queues that wait for it.
  void signal(Timeline& timeline, uint64_t value);
  void set_event(Event& event, bool is_set);

  // For SCORIA_CHECK=hazards: the host has learnt, other than by a wait, that the timeline has reached that value, or
  // that a queue has got somewhere. What it submits from now on comes after that work.
  void note_seen(const Timeline& timeline, uint64_t value);
  void note_progress_seen();

  // Becomes true only after every queue has stopped, so the application may then destroy anything. It stays true.
  bool lost() const;
  // Null unless the device is lost. It never changes afterwards.
  const observe::Loss* loss() const;
  void wait_for_loss(uint64_t timeout_ns);
  // VK_KHR_device_fault hands out a report once: after a loss, take_loss_report is true for exactly one call.
  bool has_loss_report() const;
  bool take_loss_report();

 private:
  runtime::AllocationTable allocations_;
  runtime::AllocationTable structures_;
  std::unique_ptr<DeviceState> state_;
};

}  // namespace scoria::exec
