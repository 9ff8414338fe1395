#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <thread>

#include "platform/os/processor.h"

namespace scoria::os {

struct CpuSet;

// Starts a thread on driver_cpus(), that has the default FloatMode, and that the host's signals are never delivered to.
// `name` has at most 15 characters, and `body` must not throw. Throws std::bad_alloc if the system has no thread to
// give.
std::thread start_thread(const char* name, std::function<void()> body);
// For starting many threads, which need look the CPUs up only once.
std::thread start_thread(const char* name, const CpuSet& cpus, std::function<void()> body);

// The calling thread's id and name, as debuggers and /proc show them. The name ends with a zero.
uint32_t thread_id();
std::array<char, 16> thread_name();

// How much of the calling thread's stack is left; 0 on a stack that the application made itself, such as a fibre's.
size_t free_stack_bytes();

// A number for each thread, at first zero. It stands in for thread_local, which in a library loaded at run time can
// crash the LeakSanitizer of GCC 12 and 13 when the host exits. Make it static: its key is never given back.
class ThreadWord {
 public:
  ThreadWord();

  uintptr_t get() const;
  // Does nothing if the process has run out of keys or memory.
  void set(uintptr_t word) const;

 private:
  unsigned key_ = 0;
  bool has_key_;
};

}  // namespace scoria::os
