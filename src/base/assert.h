// Checks of the driver's own invariants. They cost nothing unless the build has -Dassertions=true, as test builds do.
// Never use one for the application's input: that gets an Error (base/error.h) in every build.

#pragma once

namespace scoria {

// Logs the condition and its place, and traps.
[[noreturn]] void fail_assertion(const char* condition, const char* file, int line) noexcept;

}  // namespace scoria

#ifdef SCORIA_ASSERTIONS
#define SCORIA_ASSERT(...) ((__VA_ARGS__) ? void() : ::scoria::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__))
#else
// Not evaluated, but compiled, so that it cannot rot and its operands count as used.
#define SCORIA_ASSERT(...) static_cast<void>(sizeof(!(__VA_ARGS__)))
#endif
