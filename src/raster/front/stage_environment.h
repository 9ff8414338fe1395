#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "base/function_ref.h"
#include "compiler/spirv/environment.h"
#include "raster/front/routines.h"
#include "raster/front/stage_arguments.h"

namespace scoria::raster::front {

// What the routines of all stages before rasterisation share: their arguments, their loop, and their vertex output.
class StageEnvironment : public spirv::Environment {
 public:
  ir::Address resources() override { return argument(&StageArguments::resources); }
  void set_output(const spirv::IoWord& word, const ir::U32& vertex, const ir::Value& value) override;

 protected:
  StageEnvironment(ir::Builder& builder, const ShaderToEmit& source) : builder_(builder), source_(source) {}

  ir::U32 argument(uint32_t StageArguments::* member) const { return load_argument<ir::U32>(member); }
  ir::F32 argument(float StageArguments::* member) const { return load_argument<ir::F32>(member); }
  template <typename T>
  ir::Address argument(T* StageArguments::* member) const {
    return load_argument<ir::Address>(member);
  }
  // An element of an input array, which must be readable in all lanes.
  template <typename T>
  ir::U32 element(const T* StageArguments::* array, const ir::U32& index) const {
    return builder_.load<ir::U32>(ir::Memory::constant(argument(array)), index * sizeof(T));
  }
  template <typename T>
  ir::Memory output_memory(T* StageArguments::* array) const {
    return {argument(array), ir::kExclusive, {}};
  }

  // Calls `body` with each lane's item, for whole subgroups: the last one may have lanes past the count.
  void for_each_subgroup(FunctionRef<void(const ir::U32& item)> body);
  void emit_shader();
  // For arrays padded with their last item. Where no one could observe it, the extra lanes run unmasked.
  void emit_shader_on_padded(const ir::U32& item);

  // A word of the input record at that offset, or 0 if `words` lacks it.
  ir::U32 read_input(const SlotSet& words, const ir::U32& record_offset, const spirv::IoWord& word) const;
  // The same, for a corner of an input primitive or patch.
  ir::U32 read_corner(const SlotSet& words, const ir::U32& primitive, const ir::U32& corner,
                      const spirv::IoWord& word) const;

  void set_slot(uint32_t slot, const ir::Value& value);
  // Writes the outputs as they stand now, projected if the format says so.
  void write_vertex(const RecordFormat& format, const ir::U32& vertex);

  ir::Builder& builder_;
  const ShaderToEmit& source_;

 private:
  template <typename Result, typename T>
  Result load_argument(T StageArguments::* member) const {
    const StageArguments layout;
    const auto offset =
        reinterpret_cast<const std::byte*>(&(layout.*member)) - reinterpret_cast<const std::byte*>(&layout);
    return builder_.load<Result>(ir::Memory::constant(builder_.arguments()), offset);
  }

  ir::Value slot_value(uint32_t slot) const;
  ir::F32 float_slot(uint32_t slot) const;
  std::array<ir::Value, 4> project(const RecordFormat& format, const ir::U32& vertex);
  ir::U32 clip_code(const RecordFormat& format, const ir::Bool& is_projected) const;

  std::array<std::optional<uint32_t>, kSlotCount> variables_{};  // by slot, for those that the shader has set
};

// The same bits as that type, which has 32.
ir::Value as_type(ir::Type type, const ir::Value& value);

}  // namespace scoria::raster::front
