#include "compiler/routine/sampling_routine.h"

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
};

const Routine& routine_for(uint64_t signature, texture::ImageKey image_key, texture::SamplerKey sampler_key) {
  // Never destroyed: a device may still be running when the process exits.
  static auto* const routines = new Variants<>();
  const AccessKey key = {signature, std::bit_cast<uint64_t>(image_key), std::bit_cast<uint32_t>(sampler_key)};
  return routines->get(key_bytes(key), [&] {
    return std::make_unique<Routine>(texture::build_called_access(signature, image_key, sampler_key),
                                     Origin{.name = "image access"});
  });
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
