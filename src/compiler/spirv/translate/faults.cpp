#include "compiler/spirv/translate/faults.h"

#include <cstddef>

#include "compiler/spirv/translate/memory/byte_memory.h"
#include "runtime/routine_context.h"

namespace scoria::spirv {
namespace {

using ir::Bool;
using ir::U32;
using ir::U64;
using runtime::AddressRange;
using runtime::FaultKind;
using runtime::RoutineContext;
using runtime::ShaderFault;

// Writes one member of the context's ShaderFault, from the first active lane.
void record(Translator& translator, size_t member_offset, const ir::Value& value) {
  ir::Builder& builder = translator.builder();
  builder.store(translator.context(), offsetof(RoutineContext, fault) + member_offset,
                value.is_constant() ? value : builder.read_first_lane(value));
}

void stop_for_access(Translator& translator, FaultKind kind, const U64& address, const U32& size_bytes) {
  record(translator, offsetof(ShaderFault, kind), U32(static_cast<uint32_t>(kind)));
  record(translator, offsetof(ShaderFault, size_bytes), size_bytes);
  record(translator, offsetof(ShaderFault, address), address);
  stop_here(translator);
}

// One entry of the context's cache of allocations.
class CachedAllocation {
 public:
  explicit CachedAllocation(Translator& translator)
      : translator_(translator), entry_(translator.next_allocation_entry()) {}

  // The bytes from the address to the end of the allocation, at most 2^32 - 1; 0 if the address is outside it.
  U32 bytes_left_at(const U64& address) const {
    const U64 size_bytes = load(offsetof(AddressRange, size_bytes));
    const U64 before = address - load(offsetof(AddressRange, begin));
    return select(before < size_bytes, min(size_bytes - before, U64(UINT32_MAX)).to<U32>(), U32(0));
  }

  // Looks up the allocation that holds the first active lane's address.
  void refill(const U64& address) const {
    ir::Builder& builder = translator_.builder();
    const auto find = builder.load<ir::Address>(translator_.context(), offsetof(RoutineContext, find_allocation));
    builder.call(find, {builder.context(), address, U32(entry_)});
  }

 private:
  U64 load(size_t member_offset) const {
    const size_t offset = offsetof(RoutineContext, recent_allocations) + entry_ * sizeof(AddressRange) + member_offset;
    return translator_.builder().load<U64>(translator_.context(), offset);
  }

  Translator& translator_;
  uint32_t entry_;
};

// offset + size_bytes > limit_bytes, without overflow. For a uniform limit, this is one comparison of vectors.
Bool exceeds(const U32& offset, uint32_t size_bytes, const U32& limit_bytes) {
  return offset >= max(limit_bytes, U32(size_bytes - 1)) - (size_bytes - 1);
}

}  // namespace

void check_address(Translator& translator, const Pointer& pointer, bool writes) {
  if (pointer.space != Space::Physical) return;
  const uint32_t size_bytes = extent_bytes(pointer);
  if (size_bytes == 0) return;
  ir::Builder& builder = translator.builder();
  const CachedAllocation allocation(translator);
  builder.when(exceeds(pointer.offset, size_bytes, allocation.bytes_left_at(pointer.memory.base)), [&] {
    const U64 address = pointer.memory.base + pointer.offset.to<U64>();
    // Each iteration checks the first remaining lane, and with it all lanes that point into the same allocation.
    builder.loop([&](ir::Label checked) {
      allocation.refill(address);
      const Bool is_inside = allocation.bytes_left_at(address) >= size_bytes;
      builder.when(!Bool(builder.read_first_lane(is_inside)), [&] {
        stop_for_access(translator, writes ? FaultKind::BadWrite : FaultKind::BadRead, address, size_bytes);
      });
      builder.break_if(is_inside, checked);
    });
  });
}

void check_range(Translator& translator, const U64& address, const U64& size_bytes, bool writes) {
  ir::Builder& builder = translator.builder();
  const CachedAllocation allocation(translator);
  const auto is_outside = [&] { return allocation.bytes_left_at(address).to<U64>() < size_bytes; };
  builder.when(is_outside(), [&] {
    allocation.refill(address);
    builder.when(is_outside(), [&] {
      stop_for_access(translator, writes ? FaultKind::BadWrite : FaultKind::BadRead, address,
                      min(size_bytes, U64(UINT32_MAX)).to<U32>());
    });
  });
}

void report_if_out_of_bounds(Translator& translator, const Pointer& pointer, uint32_t size_bytes, bool writes) {
  const BoundsReports& reports = translator.shader().bounds_reports;
  if (!(pointer.space == Space::UniformBuffer && reports.uniform_buffers) &&
      !(pointer.space == Space::StorageBuffer && reports.storage_buffers)) {
    return;
  }
  const U32& limit_bytes = pointer.memory.limit_bytes;
  Bool is_wrong = exceeds(pointer.offset, size_bytes, limit_bytes) & !translator.is_helper();
  if (!reports.null_descriptors) is_wrong &= limit_bytes != 0;
  translator.builder().when(is_wrong, [&] {
    const Binding* binding = pointer.binding;
    record(translator, offsetof(ShaderFault, range_bytes), limit_bytes);
    record(translator, offsetof(ShaderFault, set), U32(binding != nullptr ? binding->set : ~0U));
    record(translator, offsetof(ShaderFault, binding), U32(binding != nullptr ? binding->layout.binding : ~0U));
    record(translator, offsetof(ShaderFault, element), binding != nullptr ? pointer.descriptor_index : U32(0));
    const FaultKind kind = writes ? FaultKind::OutOfBoundsWrite : FaultKind::OutOfBoundsRead;
    stop_for_access(translator, kind, pointer.offset.to<U64>(), size_bytes);
  });
}

void stop_here(Translator& translator) {
  record(translator, offsetof(ShaderFault, stage), U32(uint32_t{stage_bit(translator.shader().stage)}));
  record(translator, offsetof(ShaderFault, site), U32(translator.site()));
  translator.builder().stop();
}

void poll_at(Translator& translator, Site site) {
  translator.builder().poll(uint64_t{site} << 32 | stage_bit(translator.shader().stage));
}

}  // namespace scoria::spirv
