#include "compiler/jit/target/x86/quick/access.h"
#include "compiler/jit/target/x86/quick/select.h"

#include <algorithm>

namespace scoria::jit::quick {
namespace {

using namespace x86;

constexpr uint32_t kHalfLanes = kVectorLanes / 2;

class LoadSelector {
 public:
  LoadSelector(Values& values, ir::Id id) : values_(values), id_(id), access_(values, id), shape_(access_.shape()) {
    const ir::Function& function = values.function();
    results_.fill(ir::kNoId);
    for (ir::Id next = id + 1; next < function.size(); ++next) {
      if (ir::is_leaf(function[next].op)) continue;
      if (function[next].op != ir::Op::Result) break;
      results_[function[next].imm] = std::min(results_[function[next].imm], next);
    }
  }

  Components select() {
    if (!values_.function()[id_].varying) return load_scalars();
    if (!access_.has_fields()) return interpret(false);
    if (access_.is_masked() && !access_.is_checked() && !shape_.has(ir::kAlwaysReadable)) {
      return access_.is_vectors() ? load_masked() : gather_masked();
    }
    if (!access_.is_checked()) return read_given();
    return shape_.run == 1 && !shape_.has(ir::kCheckedApart) ? gather_checked() : load_checked_runs();
  }

 private:
  bool is_wanted(uint32_t component) const { return results_[component] != ir::kNoId; }

  void for_each_vector(FunctionRef<void(uint32_t component, uint32_t part)> visit) const {
    for (uint32_t component = 0; component < shape_.count; ++component) {
      for (uint32_t part = 0; is_wanted(component) && part < values_.part_count(); ++part) visit(component, part);
    }
  }

  Components load_scalars() {
    const Address from = access_.checked_address(values_.zeros());
    const uint32_t bytes = shape_.component_bytes;
    const Opcode opcode = bytes == 1 ? kMovzx8 : bytes == 2 ? kMovzx16 : kMov.wide(bytes == 8);
    Components loaded{};
    for (uint32_t i = 0; i < shape_.count; ++i) {
      if (!is_wanted(i)) continue;
      loaded[i][0] = shape_.type == ir::Type::F32 ? values_.vector(kVbroadcastss, from + i * bytes)
                                                  : values_.general(opcode, from + i * bytes);
    }
    return loaded;
  }

  Components interpret(bool is_rare) {
    values_.interpret(id_, is_rare);
    Components loaded{};
    for (uint32_t i = 0; i < shape_.count; ++i) {
      if (is_wanted(i)) loaded[i] = values_.read_slot(results_[i]);
    }
    return loaded;
  }

  Components load_checked_runs() {
    Components merged{};
    for_each_vector([&](uint32_t i, uint32_t part) { merged[i][part] = values_.new_register(Bank::Vector); });
    const auto merge = [&](const Components& loaded) {
      for_each_vector([&](uint32_t i, uint32_t part) { values_.copy(merged[i][part], loaded[i][part]); });
    };
    const bool is_maskable = access_.is_vectors() && !shape_.has(ir::kCheckedApart);
    access_.if_all_lanes(
        false, [&] { merge(read_given()); }, [&] { merge(is_maskable ? load_masked() : interpret(true)); });
    return merged;
  }

  Components load_masked() {
    const Parts enabled = access_.enabled();
    return read_parts(
        [&](uint32_t part) { return Rows{values_.vector(kVmaskmovps, enabled[part], access_.partial_vector(part))}; });
  }

  // Inactive lanes repeat the first active one.
  Components gather_masked() {
    const Parts mask = values_.all_lanes(access_.operand(ir::kMask));
    Parts offsets = access_.offsets();
    fill_lane_table(values_, offsets);
    const Reg first = values_.general(kTzcnt, ballot(values_, mask));
    const Reg repeated = values_.vector(kVbroadcastss, lane_table_entry(values_, first));
    for (uint32_t part = 0; part < values_.part_count(); ++part) {
      offsets[part] = values_.blend(mask[part], offsets[part], repeated);
    }
    access_.use_addresses(values_.scalar(access_.operand(ir::kBase)), offsets);
    return clear(kVpand, mask, read());
  }

  // Lanes out of range read offset 0.
  Components gather_checked() {
    const Parts outside = access_.outside();
    Parts offsets = access_.offsets();
    for (uint32_t part = 0; part < values_.part_count(); ++part) {
      offsets[part] = values_.vector(kVpandn, outside[part], offsets[part]);
    }
    access_.use_addresses(access_.readable_base(), offsets);
    return clear(kVpandn, outside, read());
  }

  Components clear(Opcode opcode, const Parts& mask, Components loaded) {
    for_each_vector(
        [&](uint32_t i, uint32_t part) { loaded[i][part] = values_.vector(opcode, mask[part], loaded[i][part]); });
    return loaded;
  }

  Components read_given() {
    access_.use_given_addresses();
    return read();
  }

  Components read() {
    return read_parts([&](uint32_t part) { return read_fields(part * kVectorLanes); });
  }

  // Splits narrow components out of their fields.
  Components read_parts(FunctionRef<Rows(uint32_t part)> read_part) {
    const uint32_t per_field = shape_.count / access_.field_count();
    const uint32_t bits = 8 * shape_.component_bytes;
    Components loaded{};
    for (uint32_t part = 0; part < values_.part_count(); ++part) {
      const Rows fields = read_part(part);
      for (uint32_t i = 0; i < shape_.count; ++i) {
        if (!is_wanted(i)) continue;
        Reg& value = loaded[i][part] = fields[i / per_field];
        if (i % per_field != 0) value = values_.vector_immediate(kVpsrld, value, i % per_field * bits);
        if ((i + 1) % per_field != 0) value = values_.vector(kVpand, value, values_.splat((1U << bits) - 1));
      }
    }
    return loaded;
  }

  Reg join(Reg low, const Operand& high) { return values_.vector(kVinsertf128, low, high, 1); }

  Rows read_fields(uint32_t lane) {
    const uint32_t count = access_.field_count();
    const bool is_shared = access_.steps_by(0, kHalfLanes);
    Rows fields{};
    if (count == 4 && !is_shared) {
      for (uint32_t i = 0; i < kHalfLanes; ++i) {
        const Reg low = values_.vector(kVmovups.xmm(), access_.at(lane + i));
        fields[i] = join(low, access_.at(lane + i + kHalfLanes));
      }
      return transpose(values_, fields);
    }
    uint32_t done = 0;
    if (count > 1 && !is_shared) {
      const Reg low = read_pairs(lane);
      const Reg high = read_pairs(lane + 2);
      fields = {values_.vector(kVshufps, low, high, 0b10'00'10'00), values_.vector(kVshufps, low, high, 0b11'01'11'01)};
      done = 2;
    }
    for (uint32_t i = done; i < count; ++i) {
      if (shape_.component_bytes < 4 || is_wanted(i)) fields[i] = read_field(lane, 4 * i);
    }
    return fields;
  }

  // Two words each of this lane and the next, and in the high half those of the lanes four further on.
  Reg read_pairs(uint32_t lane) {
    const auto read_half = [&](uint32_t first) {
      if (access_.steps_by(8, 2)) return values_.vector(kVmovups.xmm(), access_.at(first));
      const Reg low = values_.vector(kVmovq, access_.at(first));
      return values_.vector(kVmovhps, low, access_.at(first + 1));
    };
    const Reg low = read_half(lane);
    return join(low, read_half(lane + kHalfLanes));
  }

  Reg read_field(uint32_t lane, uint32_t byte) {
    const uint32_t bytes = access_.field_bytes();
    if (access_.steps_by(bytes, kVectorLanes)) {
      return values_.vector(bytes == 1 ? kVpmovzxbd : bytes == 2 ? kVpmovzxwd : kVmovups, access_.at(lane) + byte);
    }
    if (access_.steps_by(0, kVectorLanes) && bytes == 4) return values_.vector(kVbroadcastss, access_.at(lane) + byte);
    const Reg low = read_half_field(lane, byte);
    return join(low, read_half_field(lane + kHalfLanes, byte));
  }

  Reg read_half_field(uint32_t lane, uint32_t byte) {
    const uint32_t bytes = access_.field_bytes();
    if (bytes < 4) {
      Reg half = values_.splat(0);
      for (uint32_t i = 0; i < kHalfLanes; ++i) {
        half = values_.vector(bytes == 1 ? kVpinsrb : kVpinsrw, half, access_.at(lane + i), 4 * i / bytes);
      }
      return half;
    }
    if (access_.steps_by(4, kHalfLanes)) return values_.vector(kVmovups.xmm(), access_.at(lane) + byte);
    Reg half = values_.vector(kVbroadcastss.xmm(), access_.at(lane) + byte);
    for (uint32_t i = 1; i < kHalfLanes && !access_.steps_by(0, kHalfLanes); ++i) {
      half = values_.vector(kVinsertps, half, access_.at(lane + i) + byte, i << 4);
    }
    return half;
  }

  Values& values_;
  ir::Id id_;
  MemoryAccess access_;
  const ir::Access& shape_;
  std::array<ir::Id, 4> results_{};  // the first of each component
};

}  // namespace

Components select_load(Values& values, ir::Id id) { return LoadSelector(values, id).select(); }

}  // namespace scoria::jit::quick
