#include "api/checks/poison.h"

#include <cstring>

#include "api/checks/image_bytes.h"
#include "api/resource/image.h"
#include "runtime/probe.h"
#include "runtime/residency.h"

namespace scoria::api {
namespace {

constexpr auto kFill = [](std::byte* first, uint64_t size_bytes) {
  runtime::for_each_bound_run(first, size_bytes, [first](size_t offset_bytes, size_t run_bytes) {
    std::memset(first + offset_bytes, runtime::kPoisonByte, run_bytes);
  });
};

// It is no job, so that reports and queries count the same commands with poison as without.
template <typename Work>
void record_fill(CommandBuffer& commands, Work work) {
  commands.record(exec::CommandKind::Control, "poison", [work](exec::Executor& executor) {
    executor.barrier();
    work();
  });
}

void poison_attachment(CommandBuffer& commands, const raster::Rendering& rendering,
                       const raster::Attachment& attachment) {
  // With more samples than it has, the attachment is its own resolve target.
  if (!attachment.is_used() || rendering.rendered_samples > 1) return;
  record_fill(commands, [&rendering, &attachment] { for_each_rendered_run(rendering, attachment.surface, kFill); });
}

}  // namespace

void poison_subresources(CommandBuffer& commands, const Image& image, const VkImageSubresourceRange& range) {
  record_fill(commands, [&image, range] { for_each_barrier_run(image, range, kFill); });
}

void poison_on_host(const Image& image, const VkImageSubresourceRange& range) {
  for_each_barrier_run(image, range, kFill);
}

void poison_initial_layouts(CommandBuffer& commands, const RenderPassInstance& instance) {
  for_each_undefined_attachment(instance, [&](const format::Image& image, const VkImageSubresourceRange& range) {
    record_fill(commands, [&image, range] { format::for_each_byte_run(image, range, true, kFill); });
  });
}

void poison_loads(CommandBuffer& commands, const raster::Rendering& rendering) {
  for (const raster::Attachment& attachment : rendering.attachments) {
    if (attachment.load_op == VK_ATTACHMENT_LOAD_OP_DONT_CARE) poison_attachment(commands, rendering, attachment);
  }
}

void poison_stores(CommandBuffer& commands, const raster::Rendering& rendering) {
  for (const raster::Attachment& attachment : rendering.attachments) {
    if (attachment.store_op == VK_ATTACHMENT_STORE_OP_DONT_CARE) poison_attachment(commands, rendering, attachment);
  }
}

}  // namespace scoria::api
