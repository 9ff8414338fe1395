#pragma once

#include <cstddef>
#include <cstdint>
#include <list>

#include "compute/workgroup.h"

namespace scoria::compute {

// The workgroups that have yielded on one thread, oldest first.
class WaitingWorkgroups {
 public:
  // docs/limits.md states both.
  static constexpr size_t kMaxCount = 4096;
  static constexpr size_t kMaxBytes = size_t{256} << 20;

  explicit WaitingWorkgroups(runtime::ThreadContext& context) : context_(context) {}
  ~WaitingWorkgroups();
  WaitingWorkgroups(const WaitingWorkgroups&) = delete;
  WaitingWorkgroups& operator=(const WaitingWorkgroups&) = delete;

  bool empty() const { return waiting_.empty(); }
  // Whether one more workgroup may start.
  bool has_room() const;

  // Takes a workgroup that has yielded, and leaves an idle one in its place. Throws std::bad_alloc.
  void add(Workgroup& workgroup);

  // Gives each a turn. Done if any of them finished, Yielded if none did, or Stopped.
  ir::Status run_turns();

  // After an interrupt that found the thread elsewhere: lets the oldest see it, so that the report names its loop.
  void blame_oldest();

 private:
  using List = std::list<Workgroup>;

  ir::Status run_oldest(size_t turns);
  void retire(List::iterator finished);

  runtime::ThreadContext& context_;
  List waiting_;
  List idle_;
  size_t added_since_turns_ = 0;
};

}  // namespace scoria::compute
