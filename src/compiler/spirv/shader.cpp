#include "compiler/spirv/shader.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

#include "base/assert.h"
#include "base/error.h"
#include "base/settings.h"
#include "compiler/spirv/read/source_lines.h"
#include "compiler/spirv/translate/checks/probes.h"
#include "compiler/spirv/translate/entry_point.h"
#include "compiler/spirv/translate/specialised.h"
#include "compiler/spirv/translate/trial.h"
#include "runtime/residency.h"

namespace scoria::spirv {
namespace {

std::unique_ptr<Specialised> specialise(const Module& module, const ShaderInfo& info) {
  try {
    auto shader = std::make_unique<Specialised>(module, info);
    run_trial(*shader, info);
    return shader;
  } catch (const Error& error) {
    fail(error.result(), "SPIR-V %s shader \"%.*s\" refused: %s", stage_name(info.stage),
         static_cast<int>(info.entry_point.size()), info.entry_point.data(), error.what());
  }
}

// Of all that the emitted code depends on, besides the key.
Hash128 hash_of(const Specialised& shader) {
  const BoundsReports& reports = shader.bounds_reports;
  std::vector<std::array<uint32_t, 8>> fields{
      {0, shader.subgroup_size, shader.counted_runs.has_value(), reports.uniform_buffers, reports.storage_buffers,
       reports.null_descriptors, shader.view_is_device_index, shader.usage.has_sparse_key_word}};
  if (const Settings& given = settings(); given.has_probes()) {
    fields.push_back(
        {0, 0, given.check_races, given.check_hazards, given.check_undefined, given.poison, given.debug_printf});
  }
  for (const auto& [variable, binding] : shader.usage.bindings) {
    const BindingLayout& layout = binding.layout;
    fields.push_back({variable, static_cast<uint32_t>(layout.type), layout.offset_bytes, layout.stride_bytes,
                      layout.count, layout.dynamic_index, layout.variable_count});
  }
  for (const auto* bindings : {&shader.usage.bindings, &shader.usage.combined_samplers}) {
    for (const auto& [id, binding] : *bindings) {
      if (!binding.heap) continue;
      const auto words = std::bit_cast<std::array<uint32_t, 4>>(hash128(&*binding.heap, sizeof(HeapBinding)));
      fields.push_back({id, words[0], words[1], words[2], words[3]});
    }
  }
  std::ranges::sort(fields);
  return hash128(fields.data(), fields.size() * sizeof(fields[0]), shader.identity);
}

std::shared_ptr<const runtime::ShaderInfo> describe(const std::shared_ptr<const Module>& module,
                                                    const Specialised& shader) {
  auto info = std::make_shared<runtime::ShaderInfo>();
  info->stage = shader.stage;
  info->entry_point = shader.entry_point;
  info->identity = shader.identity;
  info->entry_block_index = shader.binary.function(shader.function).first_block;
  if (shader.counted_runs) info->runs = shader.counted_runs->runs();
  info->locate = [module](Site site) { return locate(module->binary(), site); };
  info->module_hash = module->hash();
  info->probes = make_probe_table(shader);
  if (info->probes) info->name_of_id = [module](Id id) { return source_name(module->binary(), id); };
  return info;
}

}  // namespace

Shader::Shader(std::shared_ptr<const Module> module, const ShaderInfo& info)
    : module_(std::move(module)),
      specialised_(specialise(*module_, info)),
      info_(describe(module_, *specialised_)),
      hash_(hash_of(*specialised_)) {}

Shader::~Shader() = default;

ShaderStage Shader::stage() const { return specialised_->stage; }
const std::string& Shader::entry_point() const { return specialised_->entry_point; }
uint32_t Shader::subgroup_size() const { return specialised_->subgroup_size; }
uint32_t Shader::lanes() const { return specialised_->usage.lanes; }
bool Shader::instrumented() const { return specialised_->is_instrumented; }
const Reflection& Shader::reflection() const { return specialised_->usage.reflection; }
uint32_t Shader::key_words() const { return specialised_->usage.key_words; }

void Shader::read_key(const Resources& resources, std::span<uint32_t> key) const {
  SCORIA_ASSERT(key.size() >= key_words());
  for (const auto& [source, position] : specialised_->usage.key_positions) {
    const BoundSet& set = resources.sets[source.set];
    const bool is_present = set.descriptors != nullptr && source.offset_bytes < set.size_bytes;
    for (uint32_t word = 0; word < source.words; ++word) {
      uint32_t& target = key[position + word];
      target = kGeneralKeyWord;
      if (is_present)
        std::memcpy(&target, set.descriptors + source.offset_bytes + word * sizeof(target), sizeof(target));
    }
  }
  for (const auto& [source, position] : specialised_->usage.heap_key_positions) {
    read_heap_key(source, resources, *specialised_->heap_tables, key.subspan(position));
  }
  if (specialised_->usage.has_sparse_key_word) key[key_words() - 1] = runtime::live_sparse_targets();
}

std::vector<HeapMapping> Shader::used_heap_mappings() const {
  std::vector<HeapMapping> mappings;
  for (const auto& [resource, mapping] : specialised_->usage.heap_mappings) mappings.push_back(mapping);
  return mappings;
}

void Shader::generalise_key(std::span<uint32_t> key) const {
  std::ranges::fill(key.first(key_words() - (specialised_->usage.has_sparse_key_word ? 1 : 0)), kGeneralKeyWord);
}

void Shader::emit(ir::Builder& builder, Environment& environment, std::span<const uint32_t> key) const {
  Translator translator(*specialised_, builder, environment, key, nullptr);
  translate_shader(translator);
}

}  // namespace scoria::spirv
