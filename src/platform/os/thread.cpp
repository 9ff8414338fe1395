#include "platform/os/thread.h"

#include <pthread.h>
#include <unistd.h>

#include <csignal>
#include <new>
#include <system_error>
#include <utility>

#include "platform/os/affinity.h"
#include "platform/os/log_scope.h"
#include "platform/os/signal_mask.h"

namespace scoria::os {
namespace {

struct StackBounds {
  uintptr_t low = 0;
  size_t size_bytes = 0;
};

StackBounds read_stack_bounds() {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return {};
  void* low = nullptr;
  size_t size_bytes = 0;
  pthread_attr_getstack(&attributes, &low, &size_bytes);
  pthread_attr_destroy(&attributes);
  return {reinterpret_cast<uintptr_t>(low), size_bytes};
}

}  // namespace

std::thread start_thread(const char* name, std::function<void()> body) {
  return start_thread(name, driver_cpus(), std::move(body));
}

std::thread start_thread(const char* name, const CpuSet& cpus, std::function<void()> body) {
  // A new thread inherits its creator's mask, so blocking here leaves no moment in which a signal could reach it.
  // Signals that the thread itself causes must still reach the host's crash handler.
  const BlockedSignals blocked(all_signals_but({SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT}));
  try {
    return std::thread([name, cpus, body = std::move(body), listener = log_listener_for_other_threads()] {
      const DriverThreadAffinity affinity(cpus);
      const LogScope log_scope(listener.get());
      pthread_setname_np(pthread_self(), name);
      const FloatMode float_mode;
      body();
    });
  } catch (const std::system_error&) {
    throw std::bad_alloc();
  }
}

uint32_t thread_id() { return static_cast<uint32_t>(gettid()); }

std::array<char, 16> thread_name() {
  std::array<char, 16> name{};
  pthread_getname_np(pthread_self(), name.data(), name.size());
  return name;
}

size_t free_stack_bytes() {
  static const ThreadWord low;
  static const ThreadWord size_bytes;
  StackBounds bounds{low.get(), size_bytes.get()};
  if (bounds.low == 0) {
    bounds = read_stack_bounds();
    low.set(bounds.low);
    size_bytes.set(bounds.size_bytes);
  }
  const size_t free_bytes = reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) - bounds.low;
  return free_bytes < bounds.size_bytes ? free_bytes : 0;
}

ThreadWord::ThreadWord() : has_key_(pthread_key_create(&key_, nullptr) == 0) {}

uintptr_t ThreadWord::get() const { return has_key_ ? reinterpret_cast<uintptr_t>(pthread_getspecific(key_)) : 0; }

void ThreadWord::set(uintptr_t word) const {
  if (has_key_) pthread_setspecific(key_, reinterpret_cast<void*>(word));
}

}  // namespace scoria::os
