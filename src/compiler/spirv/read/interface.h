#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "base/shader_stage.h"
#include "compiler/spirv/read/types.h"
#include "compiler/spirv/reflection.h"

namespace scoria::spirv {

inline constexpr uint32_t kNoWord = ~0U;

struct InterfaceScalar {
  const Type* type = nullptr;
  uint32_t leaf = 0;        // see Type::leaf_count
  uint32_t word = kNoWord;  // in Interface::words; a 64-bit number has the next one too
  // Without a word: a built-in that the translator computes, or an element that does not exist.
  std::optional<spv::BuiltIn> computed;
  uint32_t component = 0;
};

struct InterfaceVariable {
  Id id = 0;
  bool is_output = false;
  bool per_vertex = false;
  const Type* type = nullptr;  // of one vertex
  std::vector<InterfaceScalar> scalars;
};

struct InterfaceWord {
  IoWord io;
  bool is_output = false;
  bool is_optional = false;  // left out of the reflection if nothing of its built-in is accessed
};

// Where each scalar of an entry point's Input and Output variables goes.
class Interface {
 public:
  Interface() = default;
  Interface(const Binary& binary, const TypeTable& types, ShaderStage stage, std::span<const Id> ids);

  std::span<const InterfaceVariable> variables() const { return variables_; }
  // Throws Error if the entry point does not list it.
  const InterfaceVariable& variable(Id id) const;
  std::span<const InterfaceWord> words() const { return words_; }
  // An input that instructions need whether or not the shader declares it.
  void imply_input(BuiltIn built_in, uint32_t component, NumberKind kind);
  uint32_t implied_input(BuiltIn built_in, uint32_t component = 0) const;

  // Numbers the words, and lists them in the reflection. `accessed` is indexed as words() is.
  void publish(const std::vector<bool>& accessed, Reflection& reflection);

 private:
  std::optional<uint32_t> find_input(BuiltIn built_in, uint32_t component) const;

  std::vector<InterfaceVariable> variables_;
  std::unordered_map<Id, uint32_t> variable_indices_;
  std::vector<InterfaceWord> words_;
};

}  // namespace scoria::spirv
