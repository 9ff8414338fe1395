#include "api/checks/declared_accesses.h"

#include <algorithm>
#include <cmath>

#include "api/checks/image_bytes.h"
#include "api/command/render_pass_instance.h"
#include "base/bits.h"

namespace scoria::api {
namespace {

using observe::DeclaredAccess;
using observe::PassPosition;

void declare(CommandBuffer& commands, observe::DeclaredAccesses declared) {
  declared.accesses = commands.arena().copy(declared.accesses.data(), declared.accesses.size());
  commands.record(exec::CommandKind::Control, "accesses",
                  [declared](exec::Executor& executor) { executor.declare_accesses(declared); });
}

// The source texels whose centres lie between those of the target's first and last.
std::pair<uint32_t, uint32_t> blit_source_span(const transfer::BlitAxis& axis, uint32_t first, uint32_t count,
                                               uint32_t size) {
  const auto texel = [&](uint32_t index) {
    const float position = axis.source_start + (static_cast<float>(index) + 0.5F - axis.target_start) * axis.scale;
    return static_cast<uint32_t>(std::clamp(std::floor(position), 0.0F, static_cast<float>(size - 1)));
  };
  const uint32_t from = texel(first);
  const uint32_t to = texel(first + count - 1);
  return {std::min(from, to), std::max(from, to) - std::min(from, to) + 1};
}

struct AttachmentScope {
  VkImageAspectFlags aspect;
  observe::Stages stages;
  observe::Accesses read;
  observe::Accesses write;
};

// Depth and stencil are loaded early and stored late, but tested and written in either stage.
AttachmentScope scope_of(uint32_t attachment) {
  if (attachment < raster::kDepthAttachment) {
    return {VK_IMAGE_ASPECT_COLOR_BIT, VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
            VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT, VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT};
  }
  return {attachment == raster::kDepthAttachment ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT,
          VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT,
          VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT, VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT};
}

// One layer serves all if it has no more.
DeclaredAccess read_of_rates(CommandBuffer& commands, const raster::Rendering& rendering) {
  const auto& [surface, width_bits, height_bits] = rendering.rate_attachment;
  const auto span_of = [](uint32_t first, uint32_t count, uint32_t bits, uint32_t size) {
    const uint32_t begin = std::min(first >> bits, size);
    return std::pair(begin, std::min(divide_up(first + count, 1U << bits), size) - begin);
  };
  const auto [x, width] = span_of(rendering.area.offset.x, rendering.area.extent.width, width_bits, surface.width);
  const auto [y, height] = span_of(rendering.area.offset.y, rendering.area.extent.height, height_bits, surface.height);
  RangeList bytes;
  for (uint32_t layer = 0; layer < std::min(rendering.layers(), surface.slices); ++layer) {
    if (surface.slices > 1 && rendering.view_mask != 0 && (rendering.view_mask >> layer & 1) == 0) continue;
    format::for_each_byte_run(surface, {x, y, layer, width, height}, bytes);
  }
  return {{"read of shading rates", VK_PIPELINE_STAGE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
           VK_ACCESS_2_FRAGMENT_SHADING_RATE_ATTACHMENT_READ_BIT_KHR},
          bytes.copy_to(commands.arena())};
}

}  // namespace

void RangeList::operator()(const std::byte* first, uint64_t size_bytes) {
  const observe::ByteRange range = observe::ByteRange::of(first, size_bytes);
  if (!ranges_.empty() && ranges_.back().end == range.begin) {
    ranges_.back().end = range.end;
  } else {
    ranges_.push_back(range);
  }
}

std::span<const observe::ByteRange> RangeList::copy_to(Arena& arena) const {
  if (ranges_.empty()) return {};
  return arena.copy(ranges_.data(), ranges_.size());
}

void TransferAccesses::add(const transfer::SurfaceCopy& copy) {
  format::for_each_byte_run(copy.source, copy.box, reads);
  format::Box box{copy.origin.x, copy.origin.y, copy.origin.slice, copy.box.width, copy.box.height, copy.box.slices};
  format::for_each_byte_run(copy.target, box, writes);
  if (copy.decoded.data == nullptr) return;
  const format::Info& format = *copy.target.format;
  box.x *= format.block_width;
  box.y *= format.block_height;
  box.width = std::min(box.width * format.block_width, copy.decoded.width - box.x);
  box.height = std::min(box.height * format.block_height, copy.decoded.height - box.y);
  format::for_each_byte_run(copy.decoded, box, writes);
}

void TransferAccesses::add(const transfer::Blit& blit) {
  if (blit.copy) return add(*blit.copy);
  const format::Box& box = blit.target.box;
  if (box.is_empty()) return;
  format::for_each_byte_run(blit.target.surface, box, writes);
  if (blit.source.format->is_compressed()) return;
  const format::Surface source =
      blit.source.image->aspect_surface(blit.source.range.aspectMask, blit.source.range.baseMipLevel);
  const auto [x, width] = blit_source_span(blit.axes[0], box.x, box.width, source.width);
  const auto [y, height] = blit_source_span(blit.axes[1], box.y, box.height, source.height);
  const auto [slice, slices] = blit_source_span(blit.axes[2], box.slice, box.slices, source.slices);
  format::for_each_byte_run(source, {x, y, slice, width, height, slices}, reads);
}

void TransferAccesses::declare(CommandBuffer& commands, observe::Stages stage) const {
  const DeclaredAccess accesses[] = {
      {{"read", stage, VK_ACCESS_2_TRANSFER_READ_BIT}, reads.copy_to(commands.arena())},
      {{"write", stage, VK_ACCESS_2_TRANSFER_WRITE_BIT, true}, writes.copy_to(commands.arena())},
  };
  api::declare(commands, {accesses});
}

// vkCmdFillBuffer and vkCmdUpdateBuffer are clear commands, but programs often name the copy stage for them.
void declare_buffer_clear(CommandBuffer& commands, const std::byte* target, uint64_t size_bytes) {
  TransferAccesses accesses;
  accesses.writes(target, size_bytes);
  accesses.declare(commands, VK_PIPELINE_STAGE_2_CLEAR_BIT | VK_PIPELINE_STAGE_2_COPY_BIT);
}

void declare_parameter_read(CommandBuffer& commands, const std::byte* parameters, uint64_t size_bytes,
                            bool is_conditional) {
  RangeList bytes;
  bytes(parameters, size_bytes);
  const DeclaredAccess access{
      {"read of parameters", VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT, VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT},
      bytes.copy_to(commands.arena())};
  declare(commands, {.accesses = {&access, 1}, .is_conditional = is_conditional});
}

void declare_predicate_read(CommandBuffer& commands, const char* name, const std::byte* predicate) {
  RangeList bytes;
  bytes(predicate, sizeof(uint32_t));
  const DeclaredAccess access{{"read of a predicate", VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT,
                               VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT},
                              bytes.copy_to(commands.arena())};
  const observe::DeclaredBarrier declared{name, {}, commands.arena().make<DeclaredAccess>(access)};
  commands.record(exec::CommandKind::Control, name,
                  [declared](exec::Executor& executor) { executor.declare_barrier(declared, {}); });
}

// What the draws do to an attachment lies between its load and its store, so those two stand for all of it.
void declare_attachments(CommandBuffer& commands, const raster::Rendering& rendering) {
  const RenderPassInstance* instance = commands.state().render_pass;
  // There, and on resuming, LOAD only says that the contents go on.
  const bool continues = rendering.resumes || (instance != nullptr && instance->subpass_index != 0);
  const auto bytes_of = [&](const format::Surface& surface) {
    RangeList bytes;
    for_each_rendered_run(rendering, surface, bytes);
    return bytes.copy_to(commands.arena());
  };

  std::vector<DeclaredAccess> accesses;
  for (uint32_t index = 0; index < raster::kAttachmentCount; ++index) {
    const raster::Attachment& attachment = rendering.attachments[index];
    if (!attachment.is_used()) continue;
    const AttachmentScope scope = scope_of(index);
    const auto bytes = bytes_of(attachment.surface);
    if (attachment.load_op == VK_ATTACHMENT_LOAD_OP_LOAD) {
      if (!continues)
        accesses.push_back({{"load of an attachment", scope.stages, scope.read, false, false, true}, bytes});
    } else if (attachment.load_op != VK_ATTACHMENT_LOAD_OP_NONE) {
      const char* name = attachment.load_op == VK_ATTACHMENT_LOAD_OP_CLEAR ? "clear of an attachment"
                                                                           : "DONT_CARE load of an attachment";
      accesses.push_back({{name, scope.stages, scope.write, true, false, true}, bytes});
    }
    if (rendering.suspends) continue;
    if (attachment.store_op != VK_ATTACHMENT_STORE_OP_NONE || scope.aspect != VK_IMAGE_ASPECT_COLOR_BIT) {
      accesses.push_back(
          {{"write of an attachment", scope.stages, scope.write, true, false, true}, bytes, true, scope.aspect});
    }
    if (attachment.resolve_target.data == nullptr) continue;
    const AttachmentScope color = scope_of(0);
    accesses.push_back(
        {{"resolve to an attachment", scope.stages | color.stages, scope.write | color.write, true, false, true},
         bytes_of(attachment.resolve_target),
         true});
  }
  if (rendering.rate_attachment.is_used()) accesses.push_back(read_of_rates(commands, rendering));
  // A render pass object says itself where its subpasses begin.
  declare(commands,
          {accesses, instance != nullptr || rendering.resumes ? PassPosition::Unchanged : PassPosition::FirstSubpass});
}

}  // namespace scoria::api
