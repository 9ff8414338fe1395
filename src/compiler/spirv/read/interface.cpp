#include "compiler/spirv/read/interface.h"

#include <array>

#include "base/bits.h"
#include "base/error.h"
#include "base/recursion.h"
#include "compiler/spirv/read/built_ins.h"
#include "compiler/spirv/read/grammar_names.h"

namespace scoria::spirv {
namespace {

// Well above what the locations and built-ins of one stage can hold.
constexpr uint32_t kMaxInterfaceScalars = 4096;
constexpr uint32_t kMaxInterfaceParts = 1U << 20;
constexpr uint32_t kStreamCount = 4;
constexpr uint32_t kFeedbackBufferCount = 4;

NumberKind kind_of(const Type& scalar) {
  if (scalar.kind == TypeKind::Bool) return NumberKind::Bool;
  if (scalar.kind == TypeKind::Float) return NumberKind::Float;
  return scalar.is_signed ? NumberKind::Signed : NumberKind::Unsigned;
}

// What decorations have said about the part of a variable being visited.
struct Qualifiers {
  IoWord io;
  std::optional<uint32_t> built_in;
  uint32_t component = 0;
  uint32_t xfb_buffer = 0;
  bool has_xfb_buffer = false;
  bool has_xfb_offset = false;
  bool is_member = false;
};

// Walks the type of one variable, and gives each scalar its location and component, or its built-in.
class VariableLayout {
 public:
  VariableLayout(const Binary& binary, ShaderStage stage, InterfaceVariable& variable,
                 std::vector<InterfaceWord>& words)
      : binary_(binary), stage_(stage), variable_(variable), words_(words) {}

  void lay_out() {
    Qualifiers qualifiers;
    qualify(qualifiers, binary_.decorations().of(variable_.id));
    if (is_per_vertex(qualifiers)) {
      require(variable_.type->kind == TypeKind::Array, "a per-vertex variable is not an array");
      variable_.per_vertex = qualifiers.io.per_vertex = true;
      variable_.type = variable_.type->element;
    }
    require(variable_.type->scalar_count + words_.size() <= kMaxInterfaceScalars &&
                variable_.type->part_count <= kMaxInterfaceParts,
            "the stage's interface is too large");
    visit(*variable_.type, qualifiers, 0).run();
  }

 private:
  bool is_per_vertex(const Qualifiers& qualifiers) const {
    if (stage_ == ShaderStage::Mesh) return variable_.is_output;
    if (stage_ == ShaderStage::Fragment) {
      const Decorations& decorations = binary_.decorations();
      return !variable_.is_output &&
             (decorations.of(variable_.id).has(spv::DecorationPerVertexKHR) ||
              decorations.of(variable_.type->innermost().id, 0).has(spv::DecorationPerVertexKHR));
    }
    const bool sees_vertices =
        stage_ == ShaderStage::TessControl ||
        (!variable_.is_output && (stage_ == ShaderStage::TessEvaluation || stage_ == ShaderStage::Geometry));
    if (!sees_vertices || qualifiers.io.per_patch) return false;
    if (qualifiers.built_in) return describe_built_in(*qualifiers.built_in).is_per_vertex;
    return !binary_.decorations().of(variable_.type->innermost().id, 0).has(spv::DecorationPatch);
  }

  void qualify(Qualifiers& qualifiers, DecorationSet decorations) {
    IoWord& io = qualifiers.io;
    for (const auto& [target, member, kind, value] : decorations.entries()) {
      switch (kind) {
        case spv::DecorationBuiltIn:
          qualifiers.built_in = value;
          element_ = 0;
          break;
        case spv::DecorationLocation: location_ = value; break;
        case spv::DecorationComponent: qualifiers.component = value % 4; break;
        case spv::DecorationIndex: io.blend_index = value != 0 ? 1 : 0; break;
        case spv::DecorationFlat: io.interpolation = Interpolation::Flat; break;
        case spv::DecorationNoPerspective: io.interpolation = Interpolation::Linear; break;
        case spv::DecorationCentroid: io.sample_location = SampleLocation::Centroid; break;
        case spv::DecorationSample: io.sample_location = SampleLocation::Sample; break;
        case spv::DecorationPatch: io.per_patch = true; break;
        case spv::DecorationPerPrimitiveEXT: io.per_primitive = true; break;
        case spv::DecorationStream:
          require(value < kStreamCount, "a vertex stream is out of range");
          io.stream = static_cast<uint8_t>(value);
          break;
        case spv::DecorationXfbBuffer:
          qualifiers.xfb_buffer = value;
          qualifiers.has_xfb_buffer = true;
          break;
        case spv::DecorationXfbStride: io.xfb_stride_bytes = value; break;
        case spv::DecorationOffset:
          if (qualifiers.has_xfb_offset && qualifiers.is_member) break;
          qualifiers.has_xfb_offset = true;
          xfb_offset_bytes_ = value;
          break;
      }
    }
  }

  Recursive<> visit(const Type& type, Qualifiers qualifiers, uint32_t leaf) {
    if (type.scalar_count == 0) co_return;
    xfb_offset_bytes_ = align_up(xfb_offset_bytes_, type.packed_alignment);
    if (type.kind == TypeKind::Struct) {
      co_await visit_members(type, qualifiers, leaf);
    } else if (type.kind == TypeKind::Array || type.kind == TypeKind::Matrix) {
      co_await visit_elements(type, qualifiers, leaf);
    } else {
      const uint32_t first_component = qualifiers.component;
      for (uint32_t index = 0; index < type.scalar_count; ++index)
        add_scalar(type.component(), qualifiers, leaf + index);
      // A 64-bit vector of three or four components takes two locations (Vulkan, "Location Assignment").
      if (!qualifiers.built_in) location_ += qualifiers.component - first_component > 4 ? 2 : 1;
    }
  }

  Recursive<> visit_members(const Type& type, const Qualifiers& outer, uint32_t leaf) {
    for (uint32_t index = 0; index < type.members.size(); ++index) {
      Qualifiers qualifiers = outer;
      qualifiers.is_member = true;
      qualify(qualifiers, binary_.decorations().of(type.id, index));
      co_await visit(*type.members[index].type, qualifiers, leaf + type.members[index].first_leaf);
    }
    xfb_offset_bytes_ = align_up(xfb_offset_bytes_, type.packed_alignment);
  }

  Recursive<> visit_elements(const Type& type, Qualifiers qualifiers, uint32_t leaf) {
    // Each block of an array is captured in a buffer of its own.
    const bool is_of_blocks = binary_.decorations().of(type.element->id).has(spv::DecorationBlock);
    const uint32_t first_offset_bytes = xfb_offset_bytes_;
    for (uint32_t index = 0; index < type.length; ++index) {
      if (is_of_blocks) xfb_offset_bytes_ = first_offset_bytes;
      co_await visit(*type.element, qualifiers, leaf);
      if (is_of_blocks) ++qualifiers.xfb_buffer;
    }
  }

  void add_scalar(const Type& type, Qualifiers& qualifiers, uint32_t leaf) {
    require(type.is_number() || type.kind == TypeKind::Bool, "an input or output is not a number");
    InterfaceScalar& scalar = variable_.scalars.emplace_back(InterfaceScalar{.type = &type, .leaf = leaf});
    InterfaceWord word{qualifiers.io, variable_.is_output};
    word.io.kind = kind_of(type);
    word.io.declared_bits = type.kind == TypeKind::Bool ? 32 : type.bits;
    if (type.kind != TypeKind::Float || type.bits == 64 || word.io.per_primitive)
      word.io.interpolation = Interpolation::Flat;
    if (qualifiers.built_in && !place_built_in(qualifiers, scalar, word)) return;

    scalar.word = static_cast<uint32_t>(words_.size());
    if (type.bits == 64) word.io.kind = NumberKind::Unsigned;
    for (uint32_t half = 0; half < (type.bits == 64 ? 2U : 1U); ++half) {
      if (!qualifiers.built_in) place_at_location(qualifiers.component++, word.io);
      capture(qualifiers, word.io);
      words_.push_back(word);
    }
  }

  // Returns whether the scalar has a word.
  bool place_built_in(const Qualifiers& qualifiers, InterfaceScalar& scalar, InterfaceWord& word) {
    const uint32_t number = *qualifiers.built_in;
    const BuiltInInfo info = describe_built_in(number);
    scalar.component = element_++;
    if (!info.exists(stage_, variable_.is_output)) {
      // A block may name members that the stage lacks, as long as it does not use them.
      if (qualifiers.is_member) return false;
      fail_invalid("built-in %s is not an %s of this stage", name_of(NameKind::BuiltIn, number).c_str(),
                   variable_.is_output ? "output" : "input");
    }
    if (info.built_in == BuiltIn::None) scalar.computed = static_cast<spv::BuiltIn>(number);
    if (scalar.computed || scalar.component >= info.max_words) return false;

    const bool is_bool = info.built_in == BuiltIn::FrontFacing || info.built_in == BuiltIn::HelperInvocation ||
                         info.built_in == BuiltIn::CullPrimitive || info.built_in == BuiltIn::FullyCovered;
    require(is_bool ? scalar.type->kind == TypeKind::Bool : scalar.type->bits == 32, "a built-in has the wrong type");
    if (stage_ == ShaderStage::Mesh && variable_.is_output) {
      word.io.per_primitive = !info.is_per_vertex;
    } else {
      require(!variable_.per_vertex || info.is_per_vertex, "a built-in is not per vertex");
    }
    word.io.built_in = info.built_in;
    if (info.built_in == BuiltIn::BaryCoordNoPersp) word.io.interpolation = Interpolation::Linear;
    word.io.component = static_cast<uint8_t>(scalar.component);
    word.io.per_patch = info.built_in == BuiltIn::TessLevelOuter || info.built_in == BuiltIn::TessLevelInner;
    word.is_optional = qualifiers.is_member || variable_.is_output;
    return true;
  }

  void place_at_location(uint32_t component, IoWord& io) const {
    require((!has_workgroups(stage_) && !is_ray_stage(stage_)) || (stage_ == ShaderStage::Mesh && variable_.is_output),
            "a shader of this stage has an input or output that is not a built-in");
    require(io.kind != NumberKind::Bool, "an input or output is a Boolean");
    const uint64_t location = location_ + component / 4;
    if (location >= kMaxLocations)
      fail_invalid("variable %u reaches past location %u", variable_.id, kMaxLocations - 1);
    io.location = static_cast<uint8_t>(location);
    io.component = static_cast<uint8_t>(component % 4);
  }

  void capture(const Qualifiers& qualifiers, IoWord& io) {
    if (!variable_.is_output || !qualifiers.has_xfb_buffer || !qualifiers.has_xfb_offset) return;
    require(qualifiers.xfb_buffer < kFeedbackBufferCount, "a transform feedback buffer is out of range");
    io.captured = true;
    io.xfb_buffer = static_cast<uint8_t>(qualifiers.xfb_buffer);
    io.xfb_offset_bytes = xfb_offset_bytes_;
    xfb_offset_bytes_ += sizeof(uint32_t);
  }

  const Binary& binary_;
  ShaderStage stage_;
  InterfaceVariable& variable_;
  std::vector<InterfaceWord>& words_;
  uint64_t location_ = 0;
  uint32_t element_ = 0;  // of the current built-in
  uint32_t xfb_offset_bytes_ = 0;
};

}  // namespace

Interface::Interface(const Binary& binary, const TypeTable& types, ShaderStage stage, std::span<const Id> ids) {
  for (const Id id : ids) {
    const Instruction instruction = binary.definition(id);
    if (instruction.opcode() == kOpUntypedVariable) continue;
    require(instruction.opcode() == spv::OpVariable, "an entry point lists something that is not a variable");
    const bool is_output = instruction[OpVariable::kStorageClass] == spv::StorageClassOutput;
    if (!is_output && instruction[OpVariable::kStorageClass] != spv::StorageClassInput) continue;
    if (!variable_indices_.emplace(id, variables_.size()).second) continue;
    require(variables_.size() < kMaxInterfaceScalars, "the stage's interface is too large");
    const Type& pointer = types[instruction.result_type()];
    require(pointer.kind == TypeKind::Pointer && pointer.element != nullptr, "a variable is not a pointer");
    variables_.push_back({.id = id, .is_output = is_output, .type = pointer.element});
    VariableLayout(binary, stage, variables_.back(), words_).lay_out();
  }
  if (stage == ShaderStage::TessControl) imply_input(BuiltIn::InvocationId, 0, NumberKind::Signed);
  if (stage != ShaderStage::Fragment) return;
  imply_input(BuiltIn::HelperInvocation, 0, NumberKind::Bool);
  imply_input(BuiltIn::FragCoord, 0, NumberKind::Float);
  imply_input(BuiltIn::FragCoord, 1, NumberKind::Float);
  imply_input(BuiltIn::Layer, 0, NumberKind::Signed);
  imply_input(BuiltIn::ViewIndex, 0, NumberKind::Signed);
}

const InterfaceVariable& Interface::variable(Id id) const {
  const auto found = variable_indices_.find(id);
  if (found == variable_indices_.end()) fail_invalid("variable %u is missing from its entry point's interface", id);
  return variables_[found->second];
}

std::optional<uint32_t> Interface::find_input(BuiltIn built_in, uint32_t component) const {
  for (uint32_t index = 0; index < words_.size(); ++index) {
    const InterfaceWord& word = words_[index];
    if (!word.is_output && word.io.built_in == built_in && word.io.component == component) return index;
  }
  return std::nullopt;
}

void Interface::imply_input(BuiltIn built_in, uint32_t component, NumberKind kind) {
  if (find_input(built_in, component)) return;
  IoWord io{.built_in = built_in, .component = static_cast<uint8_t>(component), .kind = kind};
  if (kind != NumberKind::Float) io.interpolation = Interpolation::Flat;
  words_.push_back({.io = io, .is_optional = true});
}

uint32_t Interface::implied_input(BuiltIn built_in, uint32_t component) const {
  const std::optional<uint32_t> word = find_input(built_in, component);
  require(word.has_value(), "an instruction is not allowed in this stage");
  return *word;
}

void Interface::publish(const std::vector<bool>& accessed, Reflection& reflection) {
  const auto bit_of = [](const InterfaceWord& word) { return uint64_t{1} << static_cast<uint32_t>(word.io.built_in); };
  std::array<uint64_t, 2> needed_built_ins{};  // of inputs, then outputs
  for (size_t index = 0; index < words_.size(); ++index) {
    InterfaceWord& word = words_[index];
    word.io.accessed = accessed[index];
    if (word.io.accessed || word.io.captured) needed_built_ins[word.is_output ? 1 : 0] |= bit_of(word);
  }
  for (InterfaceWord& word : words_) {
    if (word.is_optional && (needed_built_ins[word.is_output ? 1 : 0] & bit_of(word)) == 0) continue;
    std::vector<IoWord>& list = word.is_output ? reflection.outputs : reflection.inputs;
    word.io.index = static_cast<uint32_t>(list.size());
    list.push_back(word.io);
  }
}

}  // namespace scoria::spirv
