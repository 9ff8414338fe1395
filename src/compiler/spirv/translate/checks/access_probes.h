#pragma once

#include "compiler/spirv/translate/translator.h"
#include "compiler/texture/image_access.h"
#include "runtime/probe.h"

// The probes that tell which bytes a shader touches.
namespace scoria::spirv {

// `probe` says how the memory is accessed. Does nothing for memory that no check follows.
void probe_access(Translator& translator, const Pointer& pointer, runtime::Probe probe);

// A traversal counts as a read of the first bytes of its top level.
void probe_structure(Translator& translator, const ir::Address& structure);

// Takes the arguments of access_image.
void probe_image_access(Translator& translator, const texture::ImageInstruction& instruction, const Pointer& image,
                        const Pointer* sampler, const texture::ImageOperands& operands);

}  // namespace scoria::spirv
