#include "compiler/spirv/translate/memory/heap_access.h"

#include <bit>
#include <cstddef>

#include "compiler/spirv/heap_descriptors.h"
#include "compiler/spirv/translate/rays/shader_calls.h"
#include "runtime/page_table.h"
#include "runtime/routine_context.h"

namespace scoria::spirv {
namespace {

using ir::Address;
using ir::Bool;
using ir::Memory;
using ir::U32;
using ir::U64;
using runtime::PageTable;
using runtime::ViewTable;
using texture::ImageDescriptor;

template <typename T>
T load_constant(Translator& translator, const Address& base, const U32& offset) {
  return translator.builder().load<T>(Memory::constant(base), offset);
}

template <typename T>
T load_pushed(Translator& translator, uint32_t offset) {
  return translator.builder().load<T>(translator.resources(), offsetof(Resources, push_constants) + offset);
}

Address view_table(Translator& translator) {
  return load_constant<Address>(translator, translator.builder().context(),
                                offsetof(runtime::RoutineContext, view_table));
}

Address view_slot(Translator& translator, const U32& slot) {
  return view_table(translator) + (slot * ViewTable::kSlotBytes).to<Address>();
}

// As PageTable::live_bytes.
U32 live_bytes(Translator& translator, const Address& address) {
  const auto table =
      load_constant<Address>(translator, translator.builder().context(), offsetof(runtime::RoutineContext, page_table));
  const U32 region = min(address >> PageTable::kRegionBits, U64(PageTable::kLastRegion)).to<U32>();
  const Address leaf =
      table + load_constant<U64>(translator, table, region * sizeof(uint64_t) + PageTable::kDirectoryOffset);
  const U32 page = address.to<U32>() >> PageTable::kPageBits & (PageTable::kPagesPerRegion - 1);
  const U32 within_page = address.to<U32>() & (PageTable::kPageBytes - 1);
  return max(load_constant<U32>(translator, leaf, page * sizeof(uint32_t)), within_page) - within_page;
}

// The index, or the address, that the place's source holds.
template <typename T>
T load_from_source(Translator& translator, const HeapPlace& place, const U32& element) {
  if (place.source == IndexSource::None) return 0;
  if (place.source == IndexSource::Push) return load_pushed<T>(translator, place.push_offset);
  if (place.source == IndexSource::Record) {
    const Pointer record = shader_record(translator, translator.shader().types.word());
    return translator.builder().load<T>(record.memory, record.offset + place.address_offset);
  }
  const auto address = load_pushed<Address>(translator, place.push_offset);
  const U32 step = place.source == IndexSource::IndirectArray ? element * sizeof(uint32_t) : U32(0);
  return translator.builder().load<T>(Memory::checked(address, live_bytes(translator, address), ir::kConstant),
                                      step + place.address_offset);
}

U32 offset_in_heap(Translator& translator, const HeapPlace& place, const U32& element) {
  const U32 index = load_from_source<U32>(translator, place, element) >> place.index_shift & place.index_mask;
  return index * place.index_stride + place.heap_offset + element * place.array_stride;
}

// The invalid slot if the heap ends before that many bytes.
Address bytes_in_heap(Translator& translator, uint32_t heap_set, const U32& offset, uint32_t size_bytes) {
  const Memory heap = heap_memory(translator, heap_set);
  const Bool fits = offset < max(heap.limit_bytes, U32(size_bytes - 1)) - (size_bytes - 1);
  return select(fits, heap.base + offset.to<Address>(), view_slot(translator, ViewTable::kInvalidSlot));
}

// As ViewTable::find.
Address find_image(Translator& translator, const U32& offset, uint32_t traits) {
  const auto reference = translator.builder().load(heap_memory(translator, kResourceHeapSet), offset, ir::Type::I32, 2);
  const U32 slot = U32(reference[0]) & (ViewTable::kSlotCount - 1);
  const U32 tag(reference[1]);
  const U32 slot_tag =
      load_constant<U32>(translator, view_table(translator), slot * sizeof(uint32_t) + ViewTable::kTagsOffset);
  return view_slot(translator,
                   select((slot_tag == tag) & ((tag & traits) == traits), slot, U32(ViewTable::kInvalidSlot)));
}

Address find_texel_buffer(Translator& translator, const U32& offset, uint32_t traits) {
  const Address found =
      bytes_in_heap(translator, kResourceHeapSet, offset & ~(kHeapImageAlignment - 1), kHeapImageBytes);
  const auto word = [&](size_t member) { return load_constant<U64>(translator, found, member); };
  const U64 base = word(offsetof(ImageDescriptor, base));
  const U32 size_bytes = load_constant<U32>(translator, found, offsetof(ImageDescriptor, first_level.row_pitch_bytes));
  const U64 found_traits = word(offsetof(ImageDescriptor, tables)) ^
                           texel_buffer_checksum(word(offsetof(ImageDescriptor, key)), base,
                                                 word(offsetof(ImageDescriptor, first_level)), size_bytes.to<U64>());
  const Bool is_valid =
      ((found_traits & (~uint64_t{kAllViewTraits} | traits)) == traits) & (size_bytes <= live_bytes(translator, base));
  return select(is_valid, found, view_slot(translator, ViewTable::kInvalidSlot));
}

// Only the checks want a buffer's descriptor itself.
Address find_buffer(Translator& translator, const U32& offset) {
  const Address found = bytes_in_heap(translator, kResourceHeapSet, offset, kHeapBufferBytes);
  const auto base = load_constant<Address>(translator, found, offsetof(BufferDescriptor, address));
  const U32 mark = load_constant<U32>(translator, found, offsetof(BufferDescriptor, reserved));
  const Bool is_valid = (mark == kHeapBufferMark) & ((base == 0) | (live_bytes(translator, base) != 0));
  return select(is_valid, found, view_slot(translator, ViewTable::kInvalidSlot));
}

}  // namespace

Memory heap_memory(Translator& translator, uint32_t heap) {
  const size_t set = offsetof(Resources, sets) + heap * sizeof(BoundSet);
  ir::Builder& builder = translator.builder();
  const auto base = builder.load<Address>(translator.resources(), set + offsetof(BoundSet, descriptors));
  return Memory::checked(base, builder.load<U32>(translator.resources(), set + offsetof(BoundSet, size_bytes)),
                         ir::kConstant);
}

Address heap_descriptor_address(Translator& translator, const HeapBinding& binding, const U32& element) {
  if (binding.resource == HeapResource::EmbeddedSampler) {
    return translator.builder().constant_data(std::as_bytes(std::span(&binding.embedded_sampler, 1)));
  }
  const U32 offset = offset_in_heap(translator, binding.place, element);
  switch (binding.resource) {
    case HeapResource::Sampler:
      return bytes_in_heap(translator, kSamplerHeapSet, offset & ~(kHeapSamplerAlignment - 1), kHeapSamplerBytes);
    case HeapResource::Image: return find_image(translator, offset, binding.traits);
    case HeapResource::TexelBuffer: return find_texel_buffer(translator, offset, binding.traits);
    default: return find_buffer(translator, offset);
  }
}

Memory heap_buffer_memory(Translator& translator, const HeapBinding& binding, const U32& element) {
  const HeapPlace& place = binding.place;
  if (binding.resource == HeapResource::PushData) {
    return Memory::checked(translator.resources().base + (offsetof(Resources, push_constants) + place.push_offset),
                           kMaxPushConstantBytes - place.push_offset);
  }
  if (binding.resource == HeapResource::Address) {
    const auto base = load_from_source<Address>(translator, place, 0);
    return Memory::checked(base, live_bytes(translator, base));
  }
  const Memory heap = heap_memory(translator, kResourceHeapSet);
  const U32 offset = offset_in_heap(translator, place, element);
  if (binding.resource == HeapResource::HeapData) {
    return Memory::checked(heap.base + offset.to<Address>(), max(heap.limit_bytes, offset) - offset);
  }
  const auto words = translator.builder().load(heap, offset, ir::Type::I32, 3);
  const Address base = U32(words[1]).to<Address>() << 32 | U32(words[0]).to<Address>();
  return Memory::checked(base, min(U32(words[2]), live_bytes(translator, base)));
}

Address heap_structure(Translator& translator, const HeapBinding& binding, const U32& element) {
  if (binding.resource == HeapResource::Address) return load_from_source<Address>(translator, binding.place, 0);
  return translator.builder().load<Address>(heap_memory(translator, kResourceHeapSet),
                                            offset_in_heap(translator, binding.place, element));
}

Pointer with_record_index(Translator& translator, Pointer handle) {
  Binding binding = *handle.binding;
  HeapBinding& heap = *binding.heap;
  if (heap.place.source != IndexSource::Record || heap.resource == HeapResource::EmbeddedSampler) return handle;
  handle.offset = offset_in_heap(translator, heap.place, handle.offset);
  heap.likely_place = {.heap_offset = heap.place.heap_offset};
  heap.has_likely_place = heap.resource == HeapResource::Sampler ? 1 : 0;
  heap.place = {.array_stride = 1};
  handle.binding = translator.keep(binding);
  return handle;
}

Address image_with_key(Translator& translator, const Address& image, texture::ImageKey key) {
  const Bool has_key = load_constant<U64>(translator, image, 0) == std::bit_cast<uint64_t>(key);
  return select(has_key, image, view_slot(translator, ViewTable::kStandInSlot));
}

}  // namespace scoria::spirv
