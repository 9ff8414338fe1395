#pragma once

#include "api/device/object.h"
#include "compiler/texture/view.h"
#include "format/image.h"

namespace scoria::api {

class Device;

class ImageView : public ObjectOf<VkImageView> {
 public:
  ImageView(Device& device, const VkImageViewCreateInfo& info);

  // For attachments.
  const format::ImageView& view() const { return view_; }
  // For sampled images, storage images and input attachments alike.
  const texture::ImageDescriptor& descriptor() const { return shader_view_.descriptor(); }

 private:
  format::ImageView view_;
  texture::ShaderView shader_view_;
};

}  // namespace scoria::api
