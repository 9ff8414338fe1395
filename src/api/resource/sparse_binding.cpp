#include "api/resource/sparse_binding.h"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "api/registry/chain.h"
#include "api/resource/buffer.h"
#include "api/resource/image.h"
#include "api/resource/memory.h"
#include "api/resource/sparse_range.h"
#include "base/bits.h"
#include "base/error.h"
#include "format/sparse.h"
#include "transfer/decoded_pages.h"

namespace scoria::api {
namespace {

using runtime::kSparseBlockBytes;

// Blocks that are adjacent both in the resource and in the memory, and so take one of the kernel's mappings.
struct Run {
  SparseRange* range;
  uint64_t offset_bytes;
  uint64_t size_bytes;
  DeviceMemory* memory;  // null to unbind
  uint64_t memory_offset_bytes;
  const format::Image* image;  // null for a buffer
  uint32_t new_mappings = 0;   // at most
};

struct MemorySpan {
  DeviceMemory* memory;
  uint64_t begin_bytes;
  uint64_t end_bytes;
};

// Sharing a span of private memory cuts its mapping at both ends.
constexpr size_t kMappingsToShare = 2;

SparseRange& required(SparseRange* range) {
  if (range == nullptr) fail_invalid("the resource was not created for sparse binding");
  return *range;
}

class BindPlan final : public exec::SparseBinds {
 public:
  explicit BindPlan(const VkBindSparseInfo& info) {
    for (const VkSparseBufferMemoryBindInfo& binds : array_of(info.pBufferBinds, info.bufferBindCount)) {
      add_opaque(required(object_of<Buffer>(binds.buffer).sparse_range()), nullptr,
                 array_of(binds.pBinds, binds.bindCount));
    }
    for (const VkSparseImageOpaqueMemoryBindInfo& binds : array_of(info.pImageOpaqueBinds, info.imageOpaqueBindCount)) {
      const Image& image = object_of<Image>(binds.image);
      add_opaque(required(image.sparse_range()), &image.storage(), array_of(binds.pBinds, binds.bindCount));
    }
    for (const VkSparseImageMemoryBindInfo& binds : array_of(info.pImageBinds, info.imageBindCount)) {
      const Image& image = object_of<Image>(binds.image);
      for (const VkSparseImageMemoryBind& bind : array_of(binds.pBinds, binds.bindCount)) add_region(image, bind);
    }
    find_private_spans();
    reserve_mappings(mappings_, count_new_mappings() + private_spans_.size() * kMappingsToShare);
    // Sharing copies, so nothing may write the span meanwhile. The host is least likely to during this call, and the
    // device once the batch's waits are over.
    std::erase_if(private_spans_, [this](const MemorySpan& span) {
      if (span.memory->may_be_in_use_by_device()) return false;
      share(span);
      return true;
    });
  }

  void run() override {
    for (const MemorySpan& span : private_spans_) share(span);
    for (const Run& run : runs_) {
      std::byte* source = run.memory != nullptr ? run.memory->shared_data() + run.memory_offset_bytes : nullptr;
      run.range->bind(run.offset_bytes, run.size_bytes, source);
      mappings_.use(run.new_mappings);
      if (run.image != nullptr && run.image->stored_plane_count() != run.image->plane_count()) {
        transfer::update_decoded_pages(*run.image, run.offset_bytes, run.size_bytes);
      }
    }
  }

 private:
  void add(const Run& run) {
    if (run.offset_bytes > run.range->size_bytes() || run.size_bytes > run.range->size_bytes() - run.offset_bytes) {
      fail_invalid("%zu bytes at offset %zu are not inside a sparse resource of %zu", run.size_bytes, run.offset_bytes,
                   run.range->size_bytes());
    }
    if (run.offset_bytes % kSparseBlockBytes != 0 ||
        (run.memory != nullptr && run.memory_offset_bytes % kSparseBlockBytes != 0)) {
      fail_invalid("the offsets of a sparse bind must be multiples of %u", kSparseBlockBytes);
    }
    if (run.size_bytes == 0) return;
    if (run.memory != nullptr) run.memory->prepare_for_sparse_binding(run.memory_offset_bytes, run.size_bytes);
    (run.memory != nullptr ? bound_bytes : unbound_bytes) += run.size_bytes;
    if (!runs_.empty() && is_continued_by(runs_.back(), run)) {
      runs_.back().size_bytes += run.size_bytes;
    } else {
      runs_.push_back(run);
    }
  }

  static bool is_continued_by(const Run& run, const Run& next) {
    return next.range == run.range && next.offset_bytes == run.offset_bytes + run.size_bytes &&
           next.memory == run.memory &&
           (run.memory == nullptr || next.memory_offset_bytes == run.memory_offset_bytes + run.size_bytes);
  }

  void add_opaque(SparseRange& range, const format::Image* image, std::span<const VkSparseMemoryBind> binds) {
    for (const VkSparseMemoryBind& bind : binds) {
      if ((bind.flags & VK_SPARSE_MEMORY_BIND_METADATA_BIT) != 0) fail_invalid("no image has a metadata aspect");
      const uint64_t size_bytes = bind.size > range.size_bytes() ? bind.size : align_up(bind.size, kSparseBlockBytes);
      add({&range, bind.resourceOffset, size_bytes, from_handle<DeviceMemory>(bind.memory), bind.memoryOffset, image});
    }
  }

  // The blocks take the memory in the order of x, then y, then z.
  void add_region(const Image& image, const VkSparseImageMemoryBind& bind) {
    const format::Image& storage = image.storage();
    if (!format::is_sparse(storage.shape().tiling)) fail_invalid("the image was not created for sparse residency");
    const auto [aspect, level, layer] = bind.subresource;
    image.resolve(VkImageSubresourceLayers{aspect, level, layer, 1});  // only to check that it exists
    if (!std::has_single_bit(aspect)) fail_invalid("a sparse bind names more than one aspect");
    if (level >= storage.mip_tail(format::plane_of(image.format(), aspect)).first_level) {
      fail_invalid("level %u is in the mip tail, which takes only opaque binds", level);
    }
    const format::Surface surface = storage.aspect_surface(aspect, level);
    SparseRange* range = image.sparse_range();
    uint64_t memory_offset_bytes = bind.memoryOffset;
    format::for_each_page(surface, checked_box(surface, bind), [&](const format::PagePart& part) {
      add({range, static_cast<uint64_t>(part.page.data - range->data()), kSparseBlockBytes,
           from_handle<DeviceMemory>(bind.memory), memory_offset_bytes, &storage});
      memory_offset_bytes += kSparseBlockBytes;
    });
  }

  // An extent may reach to the end of a page that the level fills only in part.
  static format::Box checked_box(const format::Surface& surface, const VkSparseImageMemoryBind& bind) {
    const format::Info& format = *surface.format;
    const format::PageShape page = format::page_shape(surface.tiling, format.block_bytes);
    const format::Box box = {static_cast<uint32_t>(bind.offset.x) / format.block_width,
                             static_cast<uint32_t>(bind.offset.y) / format.block_height,
                             static_cast<uint32_t>(bind.offset.z) + bind.subresource.arrayLayer,
                             divide_up(bind.extent.width, format.block_width),
                             divide_up(bind.extent.height, format.block_height),
                             bind.extent.depth};
    const auto fits = [](uint64_t start, uint64_t count, uint64_t size, uint64_t step) {
      return start % step == 0 && start + count <= align_up(size, step);
    };
    if (!fits(box.x, box.width, surface.width, page.width) || !fits(box.y, box.height, surface.height, page.height) ||
        !fits(box.slice, box.slices, surface.slices, page.slices)) {
      fail_invalid("%ux%ux%u texels at (%d, %d, %d) are not sparse blocks of level %u", bind.extent.width,
                   bind.extent.height, bind.extent.depth, bind.offset.x, bind.offset.y, bind.offset.z,
                   bind.subresource.mipLevel);
    }
    return box;
  }

  // Each new end of a mapping makes one more.
  size_t count_new_mappings() {
    std::set<const std::byte*> ends;
    for (Run& run : runs_) {
      for (const uint64_t offset_bytes : {run.offset_bytes, run.offset_bytes + run.size_bytes}) {
        const bool is_edge = offset_bytes == 0 || offset_bytes == run.range->size_bytes();
        if ((is_edge && run.memory == nullptr) || run.range->is_split_at(offset_bytes)) continue;
        if (ends.insert(run.range->data() + offset_bytes).second) ++run.new_mappings;
      }
    }
    return ends.size();
  }

  void find_private_spans() {
    std::vector<MemorySpan> spans;
    for (const Run& run : runs_) {
      if (run.memory == nullptr || run.memory->is_shared(run.memory_offset_bytes, run.size_bytes)) continue;
      spans.push_back({run.memory, run.memory_offset_bytes, run.memory_offset_bytes + run.size_bytes});
    }
    std::ranges::sort(spans, {}, [](const MemorySpan& span) { return std::tuple(span.memory, span.begin_bytes); });
    for (const MemorySpan& span : spans) {
      MemorySpan* last = private_spans_.empty() ? nullptr : &private_spans_.back();
      if (last != nullptr && last->memory == span.memory && span.begin_bytes <= last->end_bytes) {
        last->end_bytes = std::max(last->end_bytes, span.end_bytes);
      } else {
        private_spans_.push_back(span);
      }
    }
  }

  void share(const MemorySpan& span) {
    span.memory->share(span.begin_bytes, span.end_bytes - span.begin_bytes);
    mappings_.use(kMappingsToShare);
  }

  std::vector<Run> runs_;
  std::vector<MemorySpan> private_spans_;
  os::MappingReservation mappings_;
};

}  // namespace

std::unique_ptr<exec::SparseBinds> plan_sparse_binds(const VkBindSparseInfo& info) {
  return std::make_unique<BindPlan>(info);
}

}  // namespace scoria::api
