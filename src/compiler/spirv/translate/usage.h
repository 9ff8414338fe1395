#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "compiler/spirv/heap_keys.h"
#include "compiler/spirv/read/grammar.h"
#include "compiler/spirv/reflection.h"
#include "compiler/spirv/resources.h"
#include "runtime/probe.h"

namespace scoria::spirv {

struct Binding {
  uint32_t set = 0;
  BindingLayout layout;  // with a heap, only its number and its type say anything
  std::optional<HeapBinding> heap;
};

// Where in its set an image or sampler descriptor has the words that go into the shader's key (Shader::read_key).
struct KeySource {
  uint32_t set = 0;
  uint32_t offset_bytes = 0;
  uint32_t words = 0;

  auto operator<=>(const KeySource&) const = default;
};

// The value of each word of a key that suits any descriptor. No descriptor has it.
inline constexpr uint32_t kGeneralKeyWord = ~0U;

// How a Function or Private variable is used.
struct VariableUse {
  Id stored_constant = 0;  // the constant that is stored to the whole variable
  bool is_otherwise_written = false;
  bool has_computed_index = false;

  bool is_written() const { return stored_constant != 0 || is_otherwise_written; }
};

// What the trial translation of a shader finds out, for the later ones. Those never reach code that it did not, since
// it knows none of the shader's inputs.
struct Usage {
  Reflection reflection;
  std::vector<bool> accessed_words;          // by Interface::words
  std::unordered_map<Id, Binding> bindings;  // by variable; what comes straight from a heap, by type or instruction
  std::unordered_map<Id, Binding> combined_samplers;             // in a heap, they are apart from their images
  std::map<std::array<uint32_t, 3>, HeapMapping> heap_mappings;  // by set, binding and resource type
  std::map<KeySource, uint32_t> key_positions;
  std::map<HeapKeySource, uint32_t> heap_key_positions;
  uint32_t key_words = 0;
  bool has_sparse_key_word = false;  // the last: runtime::live_sparse_targets()
  std::unordered_map<Id, uint32_t> workgroup_offsets;
  std::unordered_map<Id, VariableUse> variables;
  uint32_t subgroup_matrix_bytes = 0;
  bool demotes = false;
  std::map<runtime::Probe, uint32_t> probes;  // with their indices in the shader's ProbeTable
  uint32_t lanes = 0;                         // see execution_width.h
};

}  // namespace scoria::spirv
