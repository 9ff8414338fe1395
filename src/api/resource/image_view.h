#pragma once

#include <memory>

#include "api/device/object.h"
#include "compiler/texture/view.h"
#include "format/image.h"
#include "platform/os/mapping.h"

namespace scoria::api {

class Device;

class ImageView : public ObjectOf<VkImageView> {
 public:
  ImageView(Device& device, const VkImageViewCreateInfo& info);

  // For attachments.
  const format::ImageView& view() const { return view_; }
  // For sampled images and input attachments.
  const texture::ImageDescriptor& descriptor() const { return shader_view_.descriptor(); }
  const texture::ImageDescriptor& storage_descriptor() const {
    return sliced_view_ ? sliced_view_->descriptor() : descriptor();
  }

 private:
  format::ImageView view_;
  texture::ShaderView shader_view_;
  std::unique_ptr<texture::ShaderView> sliced_view_;  // if storage descriptors see only some slices
  os::Mapping captured_tables_;                       // for capture and replay, as the descriptor holds their address
};

}  // namespace scoria::api
