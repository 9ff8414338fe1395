#pragma once

#include <pthread.h>
#include <xmmintrin.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <thread>

namespace scoria::os {

// Starts a thread that the host's signals are never delivered to. `name` has at most 15 characters, and `body` must not
// throw. Throws std::bad_alloc if the system has no thread to give.
std::thread start_thread(const char* name, std::function<void()> body);

// How much of the calling thread's stack is left; 0 on a stack that the application made itself, such as a fibre's.
size_t free_stack_bytes();

// A number for each thread, at first zero. It stands in for thread_local, which in a library loaded at run time can
// crash the LeakSanitizer of GCC 12 and 13 when the host exits. Make it static: its key is never given back.
class ThreadWord {
 public:
  ThreadWord() : has_key_(pthread_key_create(&key_, nullptr) == 0) {}

  uintptr_t get() const { return has_key_ ? reinterpret_cast<uintptr_t>(pthread_getspecific(key_)) : 0; }
  // Does nothing if the process has run out of keys or memory.
  void set(uintptr_t word) const {
    if (has_key_) pthread_setspecific(key_, reinterpret_cast<void*>(word));
  }

 private:
  pthread_key_t key_ = 0;
  bool has_key_;
};

// While it exists, the thread rounds to nearest, keeps denormals and never traps, whatever mode the host has chosen.
class FloatMode {
 public:
  FloatMode() : host_mode_(_mm_getcsr()) {
    if ((host_mode_ & ~kStatusBits) != kDefaultMode) _mm_setcsr(kDefaultMode);
  }
  ~FloatMode() {
    if (_mm_getcsr() != host_mode_) _mm_setcsr(host_mode_);
  }
  FloatMode(const FloatMode&) = delete;
  FloatMode& operator=(const FloatMode&) = delete;

 private:
  static constexpr uint32_t kDefaultMode = _MM_MASK_MASK;
  static constexpr uint32_t kStatusBits = _MM_EXCEPT_MASK;

  uint32_t host_mode_;
};

}  // namespace scoria::os
