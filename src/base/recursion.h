// Recursion whose depth the application's input decides. Shaders are compiled on the application's threads, whose
// stacks may be small, so such a function is a coroutine and keeps its frames on the heap:
//
//   Recursive<uint32_t> depth(const Node& node) {
//     if (node.child == nullptr) co_return 0;
//     const uint32_t below = co_await depth(*node.child);
//     co_return below + 1;
//   }
//   const uint32_t result = depth(root).run();
//
// Nothing runs concurrently, and exceptions pass up as they do through plain calls. Keep co_await out of ?:, && and ||,
// where GCC 12 evaluates it even on the side that is not taken.

#pragma once

#include <coroutine>
#include <exception>
#include <utility>

namespace scoria {
namespace recursion {

struct Frame {
  std::coroutine_handle<> coroutine;
  Frame* caller = nullptr;
  Frame* callee = nullptr;
  std::exception_ptr error;

  std::suspend_always initial_suspend() noexcept { return {}; }
  std::suspend_always final_suspend() noexcept { return {}; }
  void unhandled_exception() noexcept { error = std::current_exception(); }
};

template <typename T>
struct FrameWithResult : Frame {
  T result{};

  void return_value(T value) { result = std::move(value); }
  T take_result() { return std::move(result); }
};

template <>
struct FrameWithResult<void> : Frame {
  void return_void() {}
  void take_result() {}
};

}  // namespace recursion

// A call that has not started yet. Use co_await on it inside another Recursive function, and run() anywhere else.
template <typename T = void>
class [[nodiscard]] Recursive {
 public:
  struct promise_type : recursion::FrameWithResult<T> {
    Recursive get_return_object() {
      this->coroutine = std::coroutine_handle<promise_type>::from_promise(*this);
      return Recursive(*this);
    }
  };

  Recursive(Recursive&& other) noexcept : frame_(std::exchange(other.frame_, nullptr)) {}
  Recursive& operator=(Recursive&&) = delete;
  ~Recursive() {
    if (frame_ != nullptr) frame_->coroutine.destroy();
  }

  // One loop resumes every frame. If they resumed each other, the stack would grow unless that became a tail call.
  T run() {
    for (recursion::Frame* frame = frame_; frame != nullptr;) {
      frame->coroutine.resume();
      frame = frame->coroutine.done() ? frame->caller : frame->callee;
    }
    return await_resume();
  }

  bool await_ready() const noexcept { return false; }
  template <typename Caller>
  void await_suspend(std::coroutine_handle<Caller> caller) noexcept {
    frame_->caller = &caller.promise();
    frame_->caller->callee = frame_;
  }
  T await_resume() {
    if (frame_->error) std::rethrow_exception(frame_->error);
    return frame_->take_result();
  }

 private:
  explicit Recursive(promise_type& frame) : frame_(&frame) {}

  promise_type* frame_;
};

}  // namespace scoria
