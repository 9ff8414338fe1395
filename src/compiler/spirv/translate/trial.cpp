#include "compiler/spirv/translate/trial.h"

#include <algorithm>

#include "base/error.h"
#include "compiler/spirv/translate/entry_point.h"
#include "compiler/spirv/translate/execution_width.h"

namespace scoria::spirv {
namespace {

// Offers the operations of the shader's stage, with an unknown value for every input.
class TrialEnvironment : public Environment {
 public:
  explicit TrialEnvironment(ShaderStage stage) : stage_(stage) {}
  void attach(Translator& translator) { translator_ = &translator; }

  ir::Address resources() override { return translator_->builder().arguments(); }
  ir::Value input(const IoWord& word, const ir::U32&) override { return unknown(word); }
  ir::Value output(const IoWord& word, const ir::U32&) override { return unknown(word); }
  void set_output(const IoWord&, const ir::U32&, const ir::Value&) override {}
  void set_discarded(const ir::Bool&) override {}
  ir::F32 interpolate(const IoWord& word, const InterpolationPoint&) override { return ir::F32(unknown(word)); }

  void barrier() override {
    if (!has_workgroups(stage_) && stage_ != ShaderStage::TessControl) Environment::barrier();
  }
  ir::Address workgroup_memory() override {
    return has_workgroups(stage_) ? ir::Address(translator_->unknown(ir::Type::I64)) : Environment::workgroup_memory();
  }
  void launch_mesh_workgroups(const std::array<ir::U32, 3>& counts) override {
    if (stage_ != ShaderStage::Task) Environment::launch_mesh_workgroups(counts);
  }
  void set_mesh_counts(const ir::U32& vertices, const ir::U32& primitives) override {
    if (stage_ != ShaderStage::Mesh) Environment::set_mesh_counts(vertices, primitives);
  }
  ir::Address task_payload() override {
    return stage_ == ShaderStage::Mesh ? ir::Address(translator_->unknown(ir::Type::I64)) : Environment::task_payload();
  }
  ir::Address ray_arguments() override { return is_ray_stage(stage_) ? resources() : Environment::ray_arguments(); }
  void emit_vertex(uint32_t stream) override {
    if (stage_ != ShaderStage::Geometry) Environment::emit_vertex(stream);
  }
  void end_primitive(uint32_t stream) override { emit_vertex(stream); }

 private:
  ir::Value unknown(const IoWord& word) const {
    if (word.kind == NumberKind::Bool) return translator_->unknown(ir::Type::Bool);
    return translator_->unknown(word.kind == NumberKind::Float ? ir::Type::F32 : ir::Type::I32);
  }

  ShaderStage stage_;
  Translator* translator_ = nullptr;
};

bool asks_for_sample_shading(const IoWord& input) {
  return input.sample_location == SampleLocation::Sample || input.built_in == BuiltIn::SampleId ||
         input.built_in == BuiltIn::SamplePosition;
}

}  // namespace

void run_trial(Specialised& shader, const ShaderInfo& info) {
  Usage& usage = shader.usage;
  usage.accessed_words.resize(shader.interface.words().size());
  ir::Builder builder(shader.subgroup_size);
  TrialEnvironment environment(shader.stage);
  Trial trial{usage, info.layout};
  if (info.heaps.mappings != nullptr) trial.heap_mappings = *info.heaps.mappings;
  Translator translator(shader, builder, environment, {}, &trial);
  environment.attach(translator);
  try {
    translate_shader(translator);
  } catch (const Error& error) {
    if (translator.site() == 0) throw;
    const std::string name = shader.binary.name_of_instruction(shader.binary.at(translator.site()));
    fail(error.result(), "%s (%s at word %u)", error.what(), name.c_str(), translator.site());
  }

  if (usage.has_sparse_key_word) ++usage.key_words;
  Reflection& reflection = usage.reflection;
  reflection.modes = shader.modes;
  shader.interface.publish(usage.accessed_words, reflection);
  usage.lanes = choose_lanes(shader, builder.finish());
  if (shader.stage != ShaderStage::Fragment) return;
  reflection.needs_helper_lanes |= shader.modes.requires_full_quads;
  reflection.runs_per_sample = std::ranges::any_of(reflection.inputs, asks_for_sample_shading);
}

}  // namespace scoria::spirv
