#pragma once

#include <cstdint>
#include <span>

#include "compiler/ir/builder.h"
#include "compiler/spirv/read/types.h"
#include "compiler/spirv/translate/numbers.h"

namespace scoria::spirv {

struct Binding;
struct InterfaceVariable;

// How the translator holds what a pointer points to. Unlike a storage class, it decides what a load or store emits.
enum class Space : uint8_t {
  Private,     // IR variables
  Table,       // a variable that only ever holds one constant
  Interface,   // the environment's: inputs, and the outputs of tessellation control and mesh shaders
  Descriptor,  // an array of descriptors, or one of an image or sampler; also the value loaded from that
  RayQuery,    // one of memory.limit_bytes queries at memory.base

  // Bytes, at memory + offset.
  UniformBuffer,
  StorageBuffer,
  Physical,
  Workgroup,
  Constant,  // push constants, large tables, and a mesh shader's task payload
  ShaderRecord,
  Heap,  // a descriptor heap; also a composite with descriptors that was loaded from one
  Texel,
};

// The storage for one scalar of a private variable, in all elements of the arrays and matrices around it. For
// `vec2 a[8]`, one leaf holds the eight x and another the eight y.
struct Leaf {
  uint32_t variable = 0;
  uint32_t length = 1;  // an IR array if more
  ir::Type type = ir::Type::Void;
  const Type* matrix = nullptr;  // if it holds cooperative matrices; `variable` is then their offset in memory
};

// Where a pointer points. Most of it is known while translating; the IR values are the rest.
// flow/call_arguments.cpp lists the members of both kinds.
struct Pointer {
  Space space = Space::Private;
  const Type* type = nullptr;
  Id variable = 0;  // 0 if not known
  // In bytes; in scalars for Table and Interface; in elements for Private, Descriptor and RayQuery.
  ir::U32 offset = 0;

  // The spaces of bytes.
  ir::Memory memory;
  bool is_packed = false;  // as opposed to laid out by decorations
  bool row_major = false;
  uint32_t matrix_stride_bytes = 0;

  // Private.
  std::span<const Leaf> leaves;
  ir::U32 component;          // if set, picks one of the leaves, or a component of a cooperative matrix
  bool* is_stored = nullptr;  // in a function's copy of an argument: set by each store

  // Table and Interface.
  const Type* whole_type = nullptr;  // of the variable
  Scalars table;
  const InterfaceVariable* interface = nullptr;
  ir::U32 vertex;

  // Descriptor, and the buffers behind descriptors.
  const Binding* binding = nullptr;
  ir::U32 descriptor_index;          // of a buffer, for reports
  const Pointer* sampler = nullptr;  // given to OpSampledImage

  bool is_bytes() const { return space >= Space::UniformBuffer; }
  bool is_device_memory() const {
    return space == Space::StorageBuffer || space == Space::Physical || space == Space::Texel;
  }
};

}  // namespace scoria::spirv
