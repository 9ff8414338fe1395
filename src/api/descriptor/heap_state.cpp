#include "api/descriptor/heap_state.h"

#include <bit>
#include <map>
#include <utility>

#include "api/device/device.h"
#include "api/registry/limits.h"
#include "api/resource/image.h"
#include "api/resource/image_view.h"
#include "base/error.h"
#include "base/hash.h"
#include "compiler/spirv/heap_descriptors.h"
#include "compiler/texture/image_access.h"

namespace scoria::api {

// The views that have been made for the descriptors of one image.
class HeapViews {
 public:
  explicit HeapViews(std::shared_ptr<runtime::HeapTables> tables) : tables_(std::move(tables)) {}
  HeapViews(const HeapViews&) = delete;
  HeapViews& operator=(const HeapViews&) = delete;
  ~HeapViews() {
    for (const auto& [identity, entry] : entries_) {
      if (entry.reference) tables_->views.remove(*entry.reference);
    }
  }

  // The descriptor is one of the view's.
  runtime::ViewReference find_or_add(std::unique_ptr<ImageView> view, const texture::ImageDescriptor& descriptor,
                                     uint8_t traits) {
    texture::ImageDescriptor contents = descriptor;
    const void* tables = std::exchange(contents.tables, nullptr);
    Entry& entry =
        entries_[hash128(tables, sizeof(texture::ViewTables), hash128(&contents, sizeof contents, {traits}))];
    if (!entry.reference) {
      entry.view = std::move(view);
      entry.reference = tables_->views.add(descriptor_bytes(descriptor), traits);
    }
    return *entry.reference;
  }

  static runtime::ViewTable::Descriptor descriptor_bytes(const texture::ImageDescriptor& descriptor) {
    return std::as_bytes(std::span<const texture::ImageDescriptor, 1>(&descriptor, 1));
  }

 private:
  struct Entry {
    std::unique_ptr<ImageView> view;
    std::optional<runtime::ViewReference> reference;
  };

  std::shared_ptr<runtime::HeapTables> tables_;
  // By what shaders see of a view, which covers whatever a create info and its chain can say.
  std::map<Hash128, Entry> entries_;
};

namespace {

texture::Dim dim_of(VkImageViewType type) {
  switch (type) {
    case VK_IMAGE_VIEW_TYPE_1D:
    case VK_IMAGE_VIEW_TYPE_1D_ARRAY: return texture::Dim::D1;
    case VK_IMAGE_VIEW_TYPE_3D: return texture::Dim::D3;
    case VK_IMAGE_VIEW_TYPE_CUBE:
    case VK_IMAGE_VIEW_TYPE_CUBE_ARRAY: return texture::Dim::Cube;
    default: return texture::Dim::D2;
  }
}

}  // namespace

uint8_t view_traits_of(uint32_t format_id) {
  const format::Info& format = format::info_of_id(format_id);
  if (format.block_width != 1 || format.plane_count > 1) return spirv::kIsView;
  return spirv::kIsView | (format.block_bytes == 4 ? spirv::kHas32BitTexels : 0) |
         (format.block_bytes == 8 ? spirv::kHas64BitTexels : 0);
}

HeapState::HeapState(Device& device)
    : device_(device),
      tables_(std::make_shared<runtime::HeapTables>(HeapViews::descriptor_bytes(texture::stand_in_descriptor()))) {
  device.engine().allocations().set_heap_tables(tables_);
}

runtime::ViewReference HeapState::describe_view(const VkImageViewCreateInfo& info, VkDescriptorType type) {
  auto view = std::make_unique<ImageView>(device_, info);
  const texture::ImageDescriptor& descriptor =
      type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE ? view->storage_descriptor() : view->descriptor();
  const texture::ImageKey key = descriptor.key;
  const texture::Dim dim = dim_of(info.viewType);
  tables_->views.count_key(
      spirv::image_class_of(static_cast<uint32_t>(dim), info.viewType >= VK_IMAGE_VIEW_TYPE_1D_ARRAY,
                            type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE),
      std::bit_cast<uint64_t>(key));

  const std::lock_guard lock(mutex_);
  std::shared_ptr<HeapViews>& views = object_of<Image>(info.image).heap_views();
  if (views == nullptr) views = std::make_shared<HeapViews>(tables_);
  return views->find_or_add(std::move(view), descriptor,
                            view_traits_of(key.format) | (dim == texture::Dim::Cube ? spirv::kIsCube : 0));
}

uint32_t HeapState::register_border_color(std::optional<uint32_t> requested) {
  const uint32_t count = device_limits().maxSamplerAllocationCount;
  const std::lock_guard lock(mutex_);
  if (requested) {
    if (*requested < count && border_indices_.insert(*requested).second) return *requested;
    fail(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "border colour index %u is not free", *requested);
  }
  if (border_indices_.size() == count) fail(VK_ERROR_TOO_MANY_OBJECTS, "all %u border colours are registered", count);
  while (!border_indices_.insert(next_border_index_).second) next_border_index_ = (next_border_index_ + 1) % count;
  return next_border_index_;
}

void HeapState::unregister_border_color(uint32_t index) {
  const std::lock_guard lock(mutex_);
  border_indices_.erase(index);
}

}  // namespace scoria::api
