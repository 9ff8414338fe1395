#include "raster/front/stage_environment.h"

#include <vector>

#include "compiler/spirv/shader.h"

namespace scoria::raster::front {

using ir::Bool;
using ir::F32;
using ir::U32;

ir::Value as_type(ir::Type type, const ir::Value& value) {
  return value.type() == type ? value : ir::convert(ir::Op::Bitcast, type, value);
}

void StageEnvironment::set_output(const spirv::IoWord& word, const U32& /*vertex*/, const ir::Value& value) {
  const uint32_t slot = slot_of(word);
  if (slot != kNoSlot) set_slot(slot, value);
}

void StageEnvironment::set_slot(uint32_t slot, const ir::Value& value) {
  if (!variables_[slot]) variables_[slot] = builder_.add_variable(ir::Type::I32);
  builder_.set(*variables_[slot], as_type(ir::Type::I32, value));
}

ir::Value StageEnvironment::slot_value(uint32_t slot) const {
  return variables_[slot] ? builder_.get(*variables_[slot]) : U32(0);
}

F32 StageEnvironment::float_slot(uint32_t slot) const { return ir::bitcast<F32>(slot_value(slot)); }

void StageEnvironment::for_each_subgroup(FunctionRef<void(const U32&)> body) {
  const uint32_t lanes = builder_.lanes();
  builder_.for_range(0, (argument(&StageArguments::count) + (lanes - 1)) / lanes,
                     [&](const U32& subgroup) { body(subgroup * lanes + builder_.lane_index()); });
}

void StageEnvironment::emit_shader() { source_.shader.emit(builder_, *this, source_.key); }

void StageEnvironment::emit_shader_on_padded(const U32& item) {
  const spirv::Reflection& reflection = source_.shader.reflection();
  const bool observable =
      reflection.has_side_effects || reflection.uses_subgroup_operations || !source_.shader.info()->runs.empty();
  builder_.when(observable ? item < argument(&StageArguments::count) : Bool(true), [&] { emit_shader(); });
}

U32 StageEnvironment::read_input(const SlotSet& words, const U32& record_offset, const spirv::IoWord& word) const {
  const uint32_t slot = slot_of(word);
  if (!words.has(slot)) return 0;
  // Neighbouring words then make the same load, which is merged.
  const uint32_t rank = words.rank(slot);
  const uint32_t component = rank % kWordsPerAccess;
  const auto records = ir::Memory::constant(argument(&StageArguments::input_records));
  return U32(builder_.load(records, record_offset + (rank - component) * kWordBytes, ir::Type::I32,
                           kWordsPerAccess)[component]);
}

U32 StageEnvironment::read_corner(const SlotSet& words, const U32& primitive, const U32& corner,
                                  const spirv::IoWord& word) const {
  const U32 each = argument(&StageArguments::corners_each);
  const U32 vertex = element(&StageArguments::corners, primitive * each + min(corner, each - 1));
  return read_input(words, vertex * record_bytes(words), word);
}

void StageEnvironment::write_vertex(const RecordFormat& format, const U32& vertex) {
  std::vector<ir::Value> words;
  if (format.projected != 0) {
    for (const ir::Value& word : project(format, vertex)) words.push_back(as_type(ir::Type::I32, word));
    for (uint32_t i = 0; i < format.varyings.word_count(); ++i) {
      words.push_back(slot_value(format.varyings.slot_of_word[i]));
    }
    words.resize(format.head_bytes() / kWordBytes, U32(0));
  }
  format.words.for_each([&](uint32_t slot) { words.push_back(slot_value(slot)); });
  words.resize(format.stride_bytes() / kWordBytes, U32(0));
  const U32 record = vertex * format.stride_bytes();
  for (uint32_t first = 0; first < words.size(); first += kWordsPerAccess) {
    builder_.store(output_memory(&StageArguments::records), record + first * kWordBytes,
                   std::span(words).subspan(first, kWordsPerAccess));
  }
}

// Gives the words of the WindowPosition, and stores the clip code.
std::array<ir::Value, 4> StageEnvironment::project(const RecordFormat& format, const U32& vertex) {
  const U32 viewport = format.words.has(kViewportSlot)
                           ? min(U32(slot_value(kViewportSlot)), argument(&StageArguments::last_viewport))
                           : U32(0);
  const auto transform = [&](const F32& coordinate, uint32_t axis) {
    const auto viewports = ir::Memory::constant(argument(&StageArguments::viewports));
    const U32 offset = viewport * sizeof(ViewportTransform) + axis * sizeof(float);
    return fma(coordinate, builder_.load<F32>(viewports, offset + offsetof(ViewportTransform, scale)),
               builder_.load<F32>(viewports, offset + offsetof(ViewportTransform, offset)));
  };
  const F32 w = float_slot(kPositionSlot + 3);
  const F32 inverse_w = F32(1) / w;
  const F32 x = transform(float_slot(kPositionSlot) * inverse_w, 0);
  const F32 y = transform(float_slot(kPositionSlot + 1) * inverse_w, 1);
  // A true division, so that z = w gives exactly the far plane, as sky boxes expect.
  const F32 z = transform(float_slot(kPositionSlot + 2) / w, 2);

  const Bool is_projected = (abs(x) <= kGuardBandSubpixels) & (abs(y) <= kGuardBandSubpixels) & (inverse_w > 0);
  builder_.store(output_memory(&StageArguments::clip_codes), vertex * kWordBytes, clip_code(format, is_projected));
  return {round_to_int(x), round_to_int(y), z, inverse_w};
}

U32 StageEnvironment::clip_code(const RecordFormat& format, const Bool& is_projected) const {
  const F32 x = float_slot(kPositionSlot);
  const F32 y = float_slot(kPositionSlot + 1);
  const F32 z = float_slot(kPositionSlot + 2);
  const F32 w = float_slot(kPositionSlot + 3);
  U32 code = select(is_projected, U32(0), U32(uint32_t{kNotProjected}));
  const auto flag = [&](const Bool& outside, uint32_t bit) { code |= select(outside, U32(bit), U32(0)); };
  flag(x < -w, kOutsideLeft);
  flag(x > w, kOutsideRight);
  flag(y < -w, kOutsideTop);
  flag(y > w, kOutsideBottom);
  flag(z < w * argument(&StageArguments::near_plane), kOutsideNear);
  flag(!(z <= w), kOutsideFar);
  for (uint32_t i = 0; i < kMaxDistances; ++i) {
    if (format.words.has(kClipDistanceSlot + i)) flag(float_slot(kClipDistanceSlot + i) < 0, kFirstClipDistance << i);
    if (format.words.has(kCullDistanceSlot + i)) flag(float_slot(kCullDistanceSlot + i) < 0, kFirstCullDistance << i);
  }
  return code;
}

}  // namespace scoria::raster::front
