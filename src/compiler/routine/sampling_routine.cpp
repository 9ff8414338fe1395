#include "compiler/routine/sampling_routine.h"

#include <array>
#include <atomic>
#include <bit>
#include <cstring>
#include <exception>
#include <memory>

#include "base/log.h"
#include "compiler/routine/variants.h"
#include "compiler/texture/access_call.h"
#include "runtime/thread_context.h"

namespace scoria::routine {
namespace {

struct AccessKey {
  uint64_t signature;
  uint64_t image;
  uint64_t sampler;

  bool operator==(const AccessKey&) const = default;
};

struct CalledAccess {
  AccessKey key;
  Routine routine;
};

constexpr uint32_t kRecentBits = 8;

const Routine& routine_for(uint64_t signature, texture::ImageKey image_key, texture::SamplerKey sampler_key) {
  // This runs for every sample, so a table with a cheap hash comes before the map.
  static constinit std::array<std::atomic<const CalledAccess*>, 1U << kRecentBits> recent{};
  const AccessKey key = {signature, std::bit_cast<uint64_t>(image_key), std::bit_cast<uint32_t>(sampler_key)};
  constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  auto& slot = recent[(key.signature * 5 + key.image + (key.sampler << 36)) * kGoldenRatio >> (64 - kRecentBits)];
  const CalledAccess* found = slot.load(std::memory_order_acquire);
  if (found != nullptr && found->key == key) return found->routine;

  // Never destroyed: a device may still be running when the process exits.
  static auto* const all = new Variants<CalledAccess>();
  found = &all->get(key_bytes(key), [&] {
    return std::unique_ptr<CalledAccess>(new CalledAccess{
        key, Routine(texture::build_called_access(signature, image_key, sampler_key), Origin{.name = "image access"})});
  });
  slot.store(found, std::memory_order_release);
  return found->routine;
}

}  // namespace

uint64_t run_image_access(uint64_t signature, uint64_t image, uint64_t sampler, uint64_t frame) noexcept {
  auto& header = *reinterpret_cast<texture::CallHeader*>(frame);
  auto& context = *static_cast<runtime::ThreadContext*>(header.context);
  header.image = image;
  header.sampler = sampler;
  try {
    const bool has_sampler = texture::call_uses_sampler(signature);
    const Routine& routine = routine_for(
        signature, reinterpret_cast<const texture::ImageDescriptor*>(image)->key,
        has_sampler ? reinterpret_cast<const texture::SamplerDescriptor*>(sampler)->key : texture::SamplerKey{});
    std::byte* state = context.memory(runtime::MemoryUse::Sampling, routine.state_bytes());
    std::memset(state, 0, sizeof(uint32_t));
    return routine.run(&header, &context, state) == ir::Status::Done ? 0 : 1;
  } catch (const std::exception& error) {
    log(LogLevel::Error, "an image instruction could not run: %s", error.what());
    context.fault.kind = runtime::FaultKind::Internal;
    return 1;
  }
}

}  // namespace scoria::routine
