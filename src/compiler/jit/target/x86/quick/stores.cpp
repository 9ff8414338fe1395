#include "compiler/jit/target/x86/quick/access.h"
#include "compiler/jit/target/x86/quick/select.h"

namespace scoria::jit::quick {
namespace {

using namespace x86;

constexpr uint32_t kHalfLanes = kVectorLanes / 2;

class StoreSelector {
 public:
  StoreSelector(Values& values, ir::Id id) : values_(values), id_(id), access_(values, id), shape_(access_.shape()) {}

  void select() {
    if (!values_.function()[id_].varying) return store_scalars();
    if (!access_.has_fields()) return values_.interpret(id_);
    // Masked stores are slow on many processors, so they serve only where neither a full mask nor a blend will do.
    const bool blends = access_.is_masked() && access_.is_vectors() && shape_.has(ir::kExclusive) &&
                        !shape_.has(ir::kVolatile) && (access_.is_checked() || shape_.has(ir::kAlwaysReadable));
    access_.if_all_lanes(
        !blends, [&] { write_all(blends); },
        [&] { access_.is_vectors() ? store_masked() : values_.interpret(id_, true); });
  }

 private:
  void store_scalars() {
    const Address to = access_.checked_address({kStack, frame::kSink});
    const uint32_t bytes = shape_.component_bytes;
    const Opcode opcode = bytes == 1 ? kMovStore8 : bytes == 2 ? kMovStore16 : kMovStore.wide(bytes == 8);
    for (uint32_t i = 0; i < shape_.count; ++i) {
      values_.effect(opcode, values_.scalar(access_.operand(ir::kFirstValue + i)), to + i * bytes);
    }
  }

  // Joins narrow components into their fields.
  Rows fields_of(uint32_t part) {
    const uint32_t per_field = shape_.count / access_.field_count();
    const uint32_t bits = 8 * shape_.component_bytes;
    Rows fields{};
    for (uint32_t i = 0; i < shape_.count; ++i) {
      Reg value = values_.lanes(access_.operand(ir::kFirstValue + i), part);
      if ((i + 1) % per_field != 0) value = values_.vector(kVpand, value, values_.splat((1U << bits) - 1));
      if (i % per_field != 0) {
        value = values_.vector(kVpor, fields[i / per_field],
                               values_.vector_immediate(kVpslld, value, i % per_field * bits));
      }
      fields[i / per_field] = value;
    }
    return fields;
  }

  void store_masked() {
    const Parts enabled = access_.enabled();
    for (uint32_t part = 0; part < values_.part_count(); ++part) {
      const Reg value = fields_of(part)[0];
      values_.effect(kVmaskmovpsStore, value, access_.partial_vector(part), 0, enabled[part]);
    }
  }

  // In the order of the lanes, so that the highest wins.
  void write_all(bool blends) {
    access_.use_given_addresses();
    for (uint32_t part = 0; part < values_.part_count(); ++part) {
      const uint32_t lane = part * kVectorLanes;
      Rows fields = fields_of(part);
      if (blends) {
        const Reg old = values_.vector(kVmovups, access_.at(lane));
        fields[0] = values_.blend(values_.lanes(access_.operand(ir::kMask), part), fields[0], old);
      }
      if (access_.is_vectors()) {
        values_.effect(kVmovupsStore, fields[0], access_.at(lane));
      } else if (access_.field_count() == 4) {
        write_rows(transpose(values_, fields), lane);
      } else {
        write_half(fields, lane);
        for (uint32_t i = 0; i < access_.field_count(); ++i) fields[i] = values_.high_half(fields[i]);
        write_half(fields, lane + kHalfLanes);
      }
    }
  }

  void write_rows(const Rows& rows, uint32_t lane) {
    for (uint32_t i = 0; i < kHalfLanes; ++i) values_.effect(kVmovupsStore.xmm(), rows[i], access_.at(lane + i));
    for (uint32_t i = 0; i < kHalfLanes; ++i)
      values_.effect(kVextractf128, rows[i], access_.at(lane + kHalfLanes + i), 1);
  }

  void write_half(const Rows& fields, uint32_t lane) {
    if (shape_.size_bytes() == 4 && access_.steps_by(4, kHalfLanes)) {
      return values_.effect(kVmovupsStore.xmm(), fields[0], access_.at(lane));
    }
    const uint32_t bytes = access_.field_bytes();
    const Opcode opcode = bytes == 1 ? kVpextrb : bytes == 2 ? kVpextrw : kVextractps;
    for (uint32_t i = 0; i < kHalfLanes; ++i) {
      for (uint32_t field = 0; field < access_.field_count(); ++field) {
        values_.effect(opcode, fields[field], access_.at(lane + i) + 4 * field, 4 * i / bytes);
      }
    }
  }

  Values& values_;
  ir::Id id_;
  MemoryAccess access_;
  const ir::Access& shape_;
};

}  // namespace

void select_store(Values& values, ir::Id id) { StoreSelector(values, id).select(); }

}  // namespace scoria::jit::quick
