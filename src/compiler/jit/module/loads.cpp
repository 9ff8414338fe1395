#include <bit>
#include <vector>

#include "compiler/jit/module/access.h"
#include "compiler/jit/module/cross_lane.h"
#include "compiler/jit/module/transpose.h"
#include "compiler/jit/module/windows.h"

namespace scoria::jit {
namespace {

constexpr uint32_t kLineBytes = 64;

class LoadEmitter {
 public:
  LoadEmitter(Values& values, ir::Id id)
      : values_(values), simd_(values.simd()), id_(id), access_(values, id), shape_(access_.shape()) {
    // Narrow components are fetched together where they fill 2, 4 or 8 bytes, and split in registers.
    const uint32_t size = shape_.size_bytes();
    const bool packed = shape_.component_bytes < 4 && std::has_single_bit(size);
    field_type_ = packed ? simd_.integer(8 * std::min(size, 4U)) : access_.component_type();
    field_count_ = size / (element_bits(field_type_) / 8);
  }

  Components emit() {
    if (!values_.function()[id_].varying) return load_scalars(access_.checked_pointer(0, simd_.zeros()));
    std::optional<PatternedAccess> patterned = PatternedAccess::find(values_, access_);
    if (!patterned) return unpack(load_by_shape(!shape_.has(ir::kCheckedApart)));
    // A narrow field leaves the windows in a word of its own, and would have to be packed to pass the join.
    const bool unpacks_early = shape_.size_bytes() < 4;
    const auto arm = [&](const Components& fields) { return unpacks_early ? unpack(fields) : fields; };
    // Without assumptions, only the ends of a buffer come to the other path.
    const Components joined =
        patterned->branch([&](const LaneSpans& lanes) { return arm(load_spans(lanes)); },
                          [&] { return arm(patterned->has_assumptions() ? load_by_shape(false) : load_compactly()); });
    return unpacks_early ? joined : unpack(joined);
  }

 private:
  // What a branch's arm defines cannot be offered to later code.
  Components load_by_shape(bool offers_scalars) {
    if (shape_.run != 1 && shape_.stride_bytes != 0) return load_runs();
    const auto load_whole = [&] {
      if (shape_.run != 1) return broadcast_runs(offers_scalars);
      return may_find_runs() ? load_runs_or_gather() : gather();
    };
    if (!shape_.has(ir::kCheckedApart)) return load_whole();
    // Inactive lanes often lie wholly outside, which must stay cheap.
    return simd_.if_likely(simd_.invert(access_.any_straddles()), load_whole, [&] { return load_lane_by_lane(); });
  }

  Components load_spans(const LaneSpans& lanes) {
    prefetch_spans(lanes);
    const LanePointers pointers = lanes.pointers(simd_);
    const uint32_t size = shape_.size_bytes();
    const bool is_plain = pointers.run >= simd_.part_lanes() && (pointers.steps_by(0) || pointers.steps_by(size));
    if (is_plain || field_count_ != 1 || size > 4) return read(pointers);
    return {simd_.map(read_windows(simd_, lanes, size), [&](Value words) {
      return size == 4 ? simd_.as(words, field_type_) : simd_.truncate(words, field_type_);
    })};
  }

  Components load_compactly() {
    return can_gather_natively() && !shape_.has(ir::kCheckedApart) ? gather_natively() : load_lane_by_lane();
  }

  // Whether the mask must keep lanes from touching memory.
  bool needs_mask() const { return access_.is_masked() && !access_.is_checked() && !shape_.has(ir::kAlwaysReadable); }

  Value widen(Value component) {
    return simd_.from_stored(shape_.component_bytes < 4 ? simd_.zero_extend(component, simd_.i32()) : component,
                             shape_.type);
  }

  Components load_scalars(Value pointer) {
    Components loaded;
    for (uint32_t i = 0; i < shape_.count; ++i) {
      const Value at = simd_.offset_by(pointer, int64_t{i} * shape_.component_bytes);
      loaded[i] = Parts(widen(load_with_flags(simd_, access_.component_type(), at, shape_.flags)));
    }
    return loaded;
  }

  Components unpack(const Components& fields) {
    const uint32_t per_field = shape_.count / field_count_;
    const uint32_t bits = 8 * shape_.component_bytes;
    Components components;
    for (uint32_t i = 0; i < shape_.count; ++i) {
      components[i] = simd_.map(fields[i / per_field], [&](Value field) {
        if (per_field == 1) return widen(field);
        const Value word = simd_.shift_right(simd_.zero_extend(field, simd_.i32()), i % per_field * bits);
        return simd_.from_stored(simd_.bit_and(word, simd_.like(word, (1U << bits) - 1)), shape_.type);
      });
    }
    return components;
  }

  Components read(const LanePointers& pointers) {
    return read_fields(simd_, pointers, field_type_, field_count_).values;
  }

  Parts clear_unless(const Parts& kept, const Parts& value) {
    return simd_.each_part(
        [&](uint32_t part) { return simd_.choose(kept[part], value[part], simd_.like(value[part], 0)); });
  }

  Components read_and_clear(const LanePointers& pointers, const Parts& kept) {
    Components fields = read(pointers);
    for (uint32_t i = 0; i < field_count_; ++i) fields[i] = clear_unless(kept, fields[i]);
    return fields;
  }

  // Runs that must not be read are pointed at zeros, so there is no branch.
  Components broadcast_runs(bool offers_scalars) {
    LanePointers pointers{.run = shape_.run, .flags = shape_.flags};
    const Value active = needs_mask() ? simd_.ballot(access_.mask()) : nullptr;
    for (uint32_t run = 0; run < simd_.lanes() / shape_.run; ++run) {
      Value pointer = access_.checked_pointer(run, simd_.zeros());
      if (active != nullptr) {
        const Value run_bits = simd_.u32((UINT32_MAX >> (32 - shape_.run)) << (run * shape_.run));
        pointer = simd_.select(simd_.nonzero(simd_.bit_and(active, run_bits)), pointer, simd_.zeros());
      }
      pointers.run_starts[run] = pointer;
    }
    if (needs_mask()) return read_and_clear(pointers, access_.mask());
    if (offers_scalars && ir::is_integer(shape_.type) && !shape_.has(ir::kVolatile)) offer_as_scalars(pointers);
    return read(pointers);
  }

  // An integer that a run of lanes shares is often the offset of another access, which wants it in a scalar register.
  // So it is loaded in both forms, and LLVM drops the one that goes unused.
  void offer_as_scalars(const LanePointers& pointers) {
    std::vector<Components> runs(simd_.lanes() / shape_.run);
    for (size_t run = 0; run < runs.size(); ++run) runs[run] = load_scalars(pointers.run_starts[run]);
    const ir::Function& function = values_.function();
    for (ir::Id result = id_ + 1; result < function.size() && function[result].op == ir::Op::Result; ++result) {
      if (function.operand(result, 0) != id_) continue;
      std::vector<Value> lanes(simd_.lanes());
      for (uint32_t lane = 0; lane < lanes.size(); ++lane)
        lanes[lane] = runs[lane / shape_.run][function[result].imm][0];
      values_.define_lanes(result, std::move(lanes));
    }
  }

  // A buffer that a subgroup reads in one piece is mostly read on to its end. The processor's own prefetcher stops at
  // each page, and while a workgroup computes.
  void prefetch_after(Value line) {
    constexpr uint32_t kDistanceBytes = 4096;
    constexpr uint32_t kLeastBufferBytes = 64 * kDistanceBytes;
    if (!access_.is_checked() || shape_.has(ir::kExclusive)) return;
    // A small buffer is in the cache, and may have no page after it, which is slow to find out.
    const Value is_large =
        simd_.compare(LLVMIntUGT, values_.uniform(access_.operand(ir::kLimit)), simd_.u32(kLeastBufferBytes));
    const Value ahead = simd_.offset_by(line, simd_.select(is_large, simd_.u64(kDistanceBytes), simd_.u64(0)));
    // For reading, into all levels of the data cache.
    simd_.generic("llvm.prefetch", {ahead, simd_.u32(0), simd_.u32(3), simd_.u32(1)});
  }

  // The lanes may read a few members of neighbouring structures, and leave the others to loads with the same scalar.
  void prefetch_spans(const LaneSpans& lanes) {
    constexpr uint32_t kMaxBytesPerLane = 32;
    const LaneSpans::Span& span = lanes.spans[0];
    if (lanes.spans.size() != 1 || span.size_bytes > kMaxBytesPerLane * simd_.lanes()) return;
    for (uint32_t byte = 0; byte < span.size_bytes; byte += kLineBytes) {
      const Term line = {span.offset.scalar, (span.offset.constant + byte) / kLineBytes};
      if (values_.note_prefetch(access_.operand(ir::kBase), line)) {
        prefetch_after(simd_.offset_by(span.start, int64_t{byte}));
      }
    }
  }

  Components load_runs() {
    if (shape_.run == simd_.lanes() && shape_.stride_bytes == static_cast<int>(shape_.size_bytes())) {
      const Value offset = simd_.zero_extend(values_.uniform(access_.operand(ir::kOffset)), simd_.i64());
      for (uint32_t byte = 0; byte < shape_.size_bytes() * shape_.run; byte += kLineBytes) {
        prefetch_after(simd_.offset_by(simd_.offset_by(access_.base(), offset), int64_t{byte}));
      }
    }
    const bool maskable = field_count_ == 1 && shape_.stride_bytes == static_cast<int>(shape_.size_bytes()) &&
                          shape_.run >= simd_.part_lanes() && !shape_.has(ir::kCheckedApart) &&
                          (shape_.size_bytes() >= 4 || simd_.target().mask_registers);
    if (maskable && needs_mask()) return load_masked();
    return simd_.if_likely(
        needs_mask() ? access_.all_active() : access_.runs_in_range(), [&] { return read(access_.run_pointers()); },
        [&] { return maskable ? load_masked() : load_compactly(); });
  }

  Components load_masked() {
    const LanePointers pointers = access_.partial_run_pointers();
    const Parts enabled = access_.enabled();
    return {simd_.each_part([&](uint32_t part) {
      const Value from = pointers.at(simd_, part * simd_.part_lanes());
      return simd_.masked_load(vector_of(field_type_, simd_.part_lanes()), from, simd_.to_condition(enabled[part]));
    })};
  }

  // Slow, but small.
  Components load_lane_by_lane() {
    const Type part_type = vector_of(field_type_, simd_.part_lanes());
    const auto part_pointer = [&](Value table, uint32_t part) {
      return simd_.element_pointer(table, part_type, simd_.u64(part));
    };
    std::array<Value, 4> tables{};
    for (uint32_t i = 0; i < field_count_; ++i) {
      tables[i] = simd_.buffer();
      for (uint32_t part = 0; part < simd_.part_count(); ++part) {
        simd_.store(LLVMConstNull(part_type), part_pointer(tables[i], part));
      }
    }
    shape_.has(ir::kCheckedApart) ? copy_components_to(tables) : copy_fields_to(tables);
    Components fields;
    for (uint32_t i = 0; i < field_count_; ++i) {
      fields[i] = simd_.each_part([&](uint32_t part) { return simd_.load(part_type, part_pointer(tables[i], part)); });
    }
    return fields;
  }

  void copy_fields_to(const std::array<Value, 4>& tables) {
    const AddressTable addresses = access_.address_table();
    simd_.for_each_lane(access_.enabled_bits(), [&](Value lane) {
      const Value pointer = addresses.pointer(lane);
      for (uint32_t i = 0; i < field_count_; ++i) {
        const Value from = simd_.element_pointer(pointer, field_type_, simd_.u64(i));
        const Value field = load_with_flags(simd_, field_type_, from, shape_.flags);
        simd_.store(field, simd_.element_pointer(tables[i], field_type_, lane));
      }
    });
  }

  void copy_components_to(const std::array<Value, 4>& tables) {
    const uint32_t per_field = shape_.count / field_count_;
    const Value offsets = simd_.spill(access_.offsets());
    simd_.for_each_lane(simd_.ballot(access_.mask()), [&](Value lane) {
      const Value offset = simd_.load(simd_.i32(), simd_.element_pointer(offsets, simd_.i32(), lane));
      for (uint32_t i = 0; i < shape_.count; ++i) {
        const Value from = access_.component_pointer(simd_.add(offset, simd_.u32(i * shape_.component_bytes)));
        const Value field = simd_.element_pointer(tables[i / per_field], field_type_, lane);
        simd_.store(load_with_flags(simd_, access_.component_type(), from, shape_.flags),
                    simd_.offset_by(field, int64_t{i % per_field} * shape_.component_bytes));
      }
    });
  }

  bool may_find_runs() const {
    return shape_.has(ir::kLikelyAdjacent) && access_.has_uniform_base() && !access_.is_checked();
  }

  Components load_runs_or_gather() {
    constexpr uint32_t kRun = 8;
    const uint32_t size = shape_.size_bytes();
    const Parts offsets = access_.offsets();
    const Parts firsts = permute(simd_, offsets, [](uint32_t lane) { return lane / kRun * kRun; });
    const Parts steps = simd_.lane_numbers(simd_.i32(), [&](uint32_t lane) { return lane % kRun * size; });
    const Parts active = access_.mask();
    const Parts adjacent = simd_.each_part([&](uint32_t part) {
      // Offsets that wrap round are not adjacent in memory.
      const Value first = simd_.generic("llvm.umin", {firsts[part], simd_.like(firsts[part], -kRun * size)});
      const Value in_place = simd_.to_bool(simd_.compare(LLVMIntEQ, offsets[part], simd_.add(first, steps[part])));
      return access_.is_masked() ? simd_.bit_and(in_place, active[part]) : in_place;
    });
    const auto load_found_runs = [&] {
      LanePointers pointers{.run = kRun, .stride_bytes = size, .flags = shape_.flags};
      for (uint32_t run = 0; run < simd_.lanes() / kRun; ++run) {
        const Value offset = simd_.zero_extend(simd_.lane_of(offsets, run * kRun), simd_.i64());
        pointers.run_starts[run] = simd_.offset_by(access_.base(), offset);
      }
      return read(pointers);
    };
    return simd_.if_likely(simd_.all(adjacent), load_found_runs, [&] { return gather(); });
  }

  Components gather() {
    if (!access_.has_uniform_base() || (access_.is_checked() && !access_.has_uniform_limit())) {
      return gather_by_addresses();
    }
    if (can_gather_natively()) return gather_natively();
    if (access_.is_checked()) return gather_checked();
    return needs_mask() ? gather_masked() : read(access_.address_table().pointers(shape_.flags));
  }

  // Inactive lanes repeat the first active one.
  Components gather_masked() {
    const Parts offsets = access_.offsets();
    const Parts mask = access_.mask();
    const Value first = simd_.count_trailing_zeros(simd_.ballot(mask));
    const Parts repeated = simd_.broadcast(Parts(read_lane(simd_, offsets, ir::Type::I32, first)));
    const Parts safe =
        simd_.each_part([&](uint32_t part) { return simd_.choose(mask[part], offsets[part], repeated[part]); });
    return read_and_clear(AddressTable(simd_, access_.base(), safe).pointers(shape_.flags), mask);
  }

  // Lanes out of range read offset 0.
  Components gather_checked() {
    const Parts inside = access_.in_range();
    const Value has_room = access_.limit_has_room();
    const Value base = simd_.select(has_room, access_.base(), simd_.zeros());
    const AddressTable table(simd_, base, clear_unless(inside, access_.offsets()));
    return read_and_clear(table.pointers(shape_.flags), inside);
  }

  Components gather_by_addresses() {
    Parts addresses = access_.addresses();
    if (access_.is_checked() || needs_mask()) {
      const Parts enabled = access_.enabled();
      const Parts zeros = simd_.broadcast(Parts(simd_.to_address(simd_.zeros())));
      addresses =
          simd_.each_part([&](uint32_t part) { return simd_.choose(enabled[part], addresses[part], zeros[part]); });
    }
    return read(AddressTable(simd_, nullptr, addresses).pointers(shape_.flags));
  }

  bool can_gather_natively() const {
    return simd_.target().mask_registers && shape_.size_bytes() == 4 && field_count_ == 1 && !shape_.has(ir::kVolatile);
  }

  // The instruction takes signed offsets, so large ones are counted from the middle of the range.
  Components gather_natively() {
    const uint32_t middle = access_.highest_offset() > INT32_MAX ? 1U << 31 : 0;
    const Value base = simd_.offset_by(access_.base(), int64_t{middle});
    const Parts offsets = access_.offsets();
    const Parts enabled = access_.enabled();
    return {simd_.each_part([&](uint32_t part) {
      const Value from_middle = simd_.add(offsets[part], simd_.like(offsets[part], middle));
      return simd_.masked_load(vector_of(field_type_, simd_.part_lanes()), simd_.offset_by(base, from_middle),
                               enabled[part]);
    })};
  }

  Values& values_;
  Simd& simd_;
  ir::Id id_;
  MemoryAccess access_;
  const ir::Access& shape_;
  Type field_type_;
  uint32_t field_count_;
};

}  // namespace

Components emit_load(Values& values, ir::Id id) { return LoadEmitter(values, id).emit(); }

}  // namespace scoria::jit
