#include <algorithm>
#include <bit>

#include "compiler/jit/module/access.h"
#include "compiler/jit/module/transpose.h"

namespace scoria::jit {
namespace {

// What a vector store does about inactive lanes: there are none, it writes back what they hold, or it is masked.
enum class InactiveLanes { None, Rewritten, Skipped };

class StoreEmitter {
 public:
  StoreEmitter(Values& values, ir::Id id)
      : values_(values), simd_(values.simd()), id_(id), access_(values, id), shape_(access_.shape()) {}

  void emit() {
    if (!values_.function()[id_].varying) return store_scalars();
    pack_fields();
    if (shape_.run == 1) return scatter();
    if (shape_.stride_bytes == static_cast<int>(shape_.size_bytes())) return store_adjacent();
    if (shape_.stride_bytes == 0 && access_.is_masked()) return store_lane_by_lane();
    const Value in_range = access_.runs_in_range();
    if_likely(
        simd_.bit_and(in_range, access_.all_active()), [&] { write_fields(simd_, access_.run_pointers(), fields_); },
        [&] { store_lane_by_lane(); });
  }

 private:
  void if_likely(Value condition, FunctionRef<void()> usual, FunctionRef<void()> rare) {
    simd_.if_likely(
        condition,
        [&] {
          usual();
          return Components{};
        },
        [&] {
          rare();
          return Components{};
        });
  }

  Value narrow(Value value) {
    const Value stored = simd_.to_stored(value);
    return shape_.component_bytes < 4 ? simd_.truncate(stored, access_.component_type())
                                      : simd_.as(stored, access_.component_type());
  }

  void store_scalars() {
    const Value pointer = access_.checked_pointer(0, simd_.sink());
    for (uint32_t i = 0; i < shape_.count; ++i) {
      const Value value = narrow(values_.uniform(access_.operand(ir::kFirstValue + i)));
      store_with_flags(simd_, value, simd_.offset_by(pointer, int64_t{i} * shape_.component_bytes), shape_.flags);
    }
  }

  // Narrow components are joined in registers where they fill 2, 4 or 8 bytes.
  void pack_fields() {
    const uint32_t size = shape_.size_bytes();
    const bool packed = shape_.component_bytes < 4 && std::has_single_bit(size);
    const uint32_t per_field = packed ? std::min(size, 4U) / shape_.component_bytes : 1;
    const uint32_t bits = 8 * shape_.component_bytes;
    fields_.count = shape_.count / per_field;
    for (uint32_t i = 0; i < shape_.count; ++i) {
      const Parts component = values_.varying(access_.operand(ir::kFirstValue + i));
      Parts& field = fields_.values[i / per_field];
      field = simd_.each_part([&](uint32_t part) {
        if (per_field == 1) return narrow(component[part]);
        const Value low_bits = simd_.bit_and(component[part], simd_.like(component[part], (1U << bits) - 1));
        const Value placed = simd_.shift_left(low_bits, i % per_field * bits);
        const Value joined = i % per_field == 0 ? placed : simd_.bit_or(field[part], placed);
        return (i + 1) % per_field == 0 ? simd_.truncate(joined, simd_.integer(per_field * bits)) : joined;
      });
    }
  }

  // AVX2's masked stores are slow, so they serve only where neither a full mask nor a blend will do.
  void store_adjacent() {
    const bool maskable = fields_.element_bytes() >= 4 || simd_.target().mask_registers;
    const bool rewritable = shape_.has(ir::kExclusive) && !shape_.has(ir::kVolatile) &&
                            (access_.is_checked() || shape_.has(ir::kAlwaysReadable));
    Value whole = access_.runs_in_range();
    InactiveLanes inactive = InactiveLanes::None;
    if (access_.is_masked() && simd_.target().mask_registers) {
      inactive = InactiveLanes::Skipped;
    } else if (access_.is_masked() && rewritable) {
      inactive = InactiveLanes::Rewritten;
    } else {
      whole = simd_.bit_and(whole, access_.all_active());
    }
    if_likely(
        whole,
        [&] {
          const bool may_wrap = inactive == InactiveLanes::Skipped && !access_.is_checked();
          const LanePointers pointers = may_wrap ? access_.partial_run_pointers() : access_.run_pointers();
          write_runs(pointers, inactive, access_.mask());
        },
        [&] {
          if (!maskable) return store_lane_by_lane();
          const LanePointers pointers = access_.partial_run_pointers();
          write_runs(pointers, InactiveLanes::Skipped, access_.enabled());
        });
  }

  // One run after the other, as two of them may share an address.
  void write_runs(const LanePointers& pointers, InactiveLanes inactive, const Parts& mask) {
    const uint32_t run = std::min(pointers.run, simd_.part_lanes());
    const uint32_t length = run * fields_.count;
    for (uint32_t part = 0; part < simd_.part_count(); ++part) {
      const Value in_order = interleave(simd_, fields_, part);
      for (uint32_t first = 0; first < simd_.part_lanes(); first += run) {
        const Value to = pointers.at(simd_, part * simd_.part_lanes() + first);
        Value value = simd_.slice(in_order, first * fields_.count, length);
        if (inactive != InactiveLanes::None) {
          const Value enabled = simd_.to_condition(
              simd_.shuffle(mask[part], nullptr, length, [&](uint32_t i) { return first + i / fields_.count; }));
          if (inactive == InactiveLanes::Skipped) {
            simd_.masked_store(value, to, enabled);
            continue;
          }
          // Volatile, or LLVM would make a masked store of this after all.
          value = simd_.select(enabled, value, load_with_flags(simd_, type_of(value), to, ir::kVolatile));
        }
        store_with_flags(simd_, value, to, shape_.flags);
      }
    }
  }

  void scatter() {
    const auto write_all = [&] {
      const AddressTable addresses = access_.address_table();
      if (fields_.count != 1) return write_fields(simd_, addresses.pointers(shape_.flags), fields_);
      // Each address is fetched just before its store, as they would not all fit in registers.
      for (uint32_t lane = 0; lane < simd_.lanes(); ++lane) {
        store_with_flags(simd_, simd_.lane_of(fields_.values[0], lane), addresses.pointer(simd_.u64(lane)),
                         shape_.flags);
      }
    };
    if (!access_.is_checked() && !access_.is_masked()) return write_all();
    if_likely(simd_.all(access_.enabled()), write_all, [&] { store_lane_by_lane(); });
  }

  void store_lane_by_lane() {
    const Type type = element_of(fields_.values[0][0]);
    std::array<Value, 4> tables{};
    for (uint32_t i = 0; i < fields_.count; ++i) tables[i] = simd_.spill(fields_.values[i]);
    const AddressTable addresses = access_.address_table();
    simd_.for_each_lane(access_.enabled_bits(), [&](Value lane) {
      const Value pointer = addresses.pointer(lane);
      for (uint32_t i = 0; i < fields_.count; ++i) {
        const Value field = simd_.load(type, simd_.element_pointer(tables[i], type, lane));
        store_with_flags(simd_, field, simd_.element_pointer(pointer, type, simd_.u64(i)), shape_.flags);
      }
    });
  }

  Values& values_;
  Simd& simd_;
  ir::Id id_;
  MemoryAccess access_;
  const ir::Access& shape_;
  Fields fields_;
};

}  // namespace

void emit_store(Values& values, ir::Id id) { StoreEmitter(values, id).emit(); }

}  // namespace scoria::jit
