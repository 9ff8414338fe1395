#include "compiler/spirv/translate/rays/shader_calls.h"

#include <algorithm>

#include "base/error.h"
#include "compiler/spirv/read/type_walk.h"
#include "compiler/spirv/translate/checks/access_probes.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/private_memory.h"
#include "compiler/spirv/translate/rays/new_ray.h"
#include "runtime/ray_call.h"

namespace scoria::spirv {
namespace {

using ir::Address;
using ir::U32;
using ir::Value;
using runtime::HitVerdict;
using runtime::kRayRowBytes;
using runtime::RayArguments;
using runtime::RayCall;
using runtime::RayHit;

bool is_incoming_payload(uint32_t storage_class) {
  return storage_class == spv::StorageClassIncomingRayPayloadKHR ||
         storage_class == spv::StorageClassIncomingCallableDataKHR;
}

template <typename T>
T argument(Translator& translator, size_t offset) {
  return translator.builder().load<T>(ir::Memory::constant(translator.environment().ray_arguments()), offset);
}

// A variable as rows of 32-bit words: one for each scalar, and two for one of 64 bits.
class VariableRows {
 public:
  VariableRows(Translator& translator, Id variable)
      : translator_(translator), pointer_(pointer_of(translator, variable)) {
    require(pointer_.space == Space::Private, "a payload is no variable of a ray stage");
    translator.count_walk(*pointer_.type);
    for_each_part(*pointer_.type, [&](const TypePart& part) {
      if (part.type->child_count() != 0) return true;
      require(part.type->scalar_count == 1, "a payload holds a pointer that has no address");
      scalar_types_.push_back(part.type);
      count_ += is_wide(*part.type) ? 2 : 1;
      return false;
    });
  }

  uint32_t count() const { return count_; }

  void write_to(const ir::Memory& rows) const {
    const std::span<Value> values = translator_.allocate(scalar_types_.size());
    load_private(translator_, pointer_, values);
    uint32_t row = 0;
    const auto write = [&](const U32& word) { translator_.builder().store(rows, element(row++), word); };
    for (size_t index = 0; index < values.size(); ++index) {
      const Value bits = to_bits(*scalar_types_[index], values[index]);
      write(is_wide(*scalar_types_[index]) ? low_word(bits) : U32(bits));
      if (is_wide(*scalar_types_[index])) write(high_word(bits));
    }
  }

  void read_from(const ir::Memory& rows) const {
    const std::span<Value> values = translator_.allocate(scalar_types_.size());
    uint32_t row = 0;
    const auto read = [&] { return translator_.builder().load<U32>(rows, element(row++)); };
    for (size_t index = 0; index < values.size(); ++index) {
      const Type& type = *scalar_types_[index];
      Value bits = read();
      if (is_wide(type)) bits = join_words(bits, read());
      values[index] = from_bits(type, type.kind == TypeKind::Int ? Integers(type).truncate(bits) : bits);
    }
    store_private(translator_, pointer_, values, 0);
  }

 private:
  static bool is_wide(const Type& scalar) { return scalar.packed_bytes == sizeof(uint64_t); }
  U32 element(uint32_t row) const { return translator_.builder().lane_index() * sizeof(uint32_t) + row * kRayRowBytes; }

  Translator& translator_;
  Pointer pointer_;
  std::vector<const Type*> scalar_types_;
  uint32_t count_ = 0;
};

constexpr uint8_t kOwnRows = ir::kExclusive | ir::kReadableInAllLanes;

// The caller may have declared a smaller one.
ir::Memory incoming_payload(Translator& translator) {
  return ir::Memory::checked(argument<Address>(translator, offsetof(RayArguments, payload)),
                             argument<U32>(translator, offsetof(RayArguments, payload_bytes)), ir::kExclusive);
}

ir::Memory hit_attributes(Translator& translator, const VariableRows& attributes) {
  if (attributes.count() > runtime::kMaxHitAttributeRows)
    fail_invalid("hit attributes are past maxRayHitAttributeSize");
  return {argument<Address>(translator, offsetof(RayArguments, hit)) + offsetof(RayHit, attributes), kOwnRows};
}

RayRows argument_rows(Translator& translator) {
  return {translator.builder(), translator.environment().ray_arguments()};
}

void set_call_member(Translator& translator, size_t offset, const Value& value) {
  translator.builder().store({translator.environment().ray_arguments()}, offsetof(RayArguments, call) + offset, value);
}

void call(Translator& translator, RayCall::Kind kind, uint32_t data_rows) {
  set_call_member(translator, offsetof(RayCall, kind), U32(static_cast<uint32_t>(kind)));
  set_call_member(translator, offsetof(RayCall, lanes), translator.builder().ballot(true));
  set_call_member(translator, offsetof(RayCall, site), U32(translator.site()));
  set_call_member(translator, offsetof(RayCall, data_rows), U32(data_rows));
  translator.builder().suspend();
}

void call_with_payload(Translator& translator, RayCall::Kind kind, Id variable) {
  const VariableRows payload(translator, variable);
  const ir::Memory rows{translator.builder().scratch(payload.count() * kRayRowBytes), kOwnRows};
  payload.write_to(rows);
  set_call_member(translator, offsetof(RayCall, payload), rows.base);
  call(translator, kind, payload.count());
  payload.read_from(rows);
}

void require_stage(const Translator& translator, std::initializer_list<ShaderStage> stages) {
  require(std::ranges::find(stages, translator.shader().stage) != stages.end(),
          "an instruction is not allowed in this stage");
}

void trace(Translator& translator, Instruction instruction) {
  require_stage(translator, {ShaderStage::RayGeneration, ShaderStage::ClosestHit, ShaderStage::Miss});
  const Address block = translator.ray_block();
  start_rays(translator, {translator.builder(), block}, instruction, OpTraceRay::kStructure, OpTraceRay::kOrigin);
  set_call_member(translator, offsetof(RayCall, rays), block);
  // Only so many of their bits count (SPV_KHR_ray_tracing).
  const RayRows rows = argument_rows(translator);
  rows.store(offsetof(RayArguments, call.hit_offset), translator.index(instruction[OpTraceRay::kTableOffset]) & 0xF);
  rows.store(offsetof(RayArguments, call.hit_stride), translator.index(instruction[OpTraceRay::kTableStride]) & 0xF);
  rows.store(offsetof(RayArguments, call.record_index), translator.index(instruction[OpTraceRay::kMissIndex]) & 0xFFFF);
  call_with_payload(translator, RayCall::Kind::Trace, instruction[OpTraceRay::kPayload]);
}

void execute_callable(Translator& translator, Instruction instruction) {
  require_stage(translator,
                {ShaderStage::RayGeneration, ShaderStage::ClosestHit, ShaderStage::Miss, ShaderStage::Callable});
  argument_rows(translator)
      .store(offsetof(RayArguments, call.record_index), translator.index(instruction[OpExecuteCallable::kIndex]));
  call_with_payload(translator, RayCall::Kind::Callable, instruction[OpExecuteCallable::kData]);
}

}  // namespace

void list_call_variables(Specialised& shader, std::span<const Id> variables) {
  if (!is_ray_stage(shader.stage)) return;
  for (const Id id : variables) {
    const Instruction variable = shader.binary.definition(id);
    const uint32_t storage_class = variable[OpVariable::kStorageClass];
    if (is_incoming_payload(storage_class)) {
      shader.incoming_payloads.push_back(id);
    } else if (storage_class == spv::StorageClassHitAttributeKHR) {
      shader.hit_attributes = id;
    } else if (storage_class != spv::StorageClassRayPayloadKHR && storage_class != spv::StorageClassCallableDataKHR) {
      continue;
    }
    shader.private_variables.push_back(variable);
  }
}

void receive_call_variables(Translator& translator) {
  const Specialised& shader = translator.shader();
  if (translator.probes() != nullptr) {
    Pointer handle = shader_record(translator, shader.types.word());
    handle.offset -= runtime::kGroupHandleBytes;
    probe_access(translator, handle, {.reads = true});
  }
  for (const Id payload : shader.incoming_payloads) {
    VariableRows(translator, payload).read_from(incoming_payload(translator));
    // So that the trial tells whether the shader itself stores to it.
    if (translator.trial() != nullptr) translator.trial()->usage.variables.erase(payload);
  }
  if (shader.hit_attributes == 0 || shader.stage == ShaderStage::Intersection) return;
  require_stage(translator, {ShaderStage::AnyHit, ShaderStage::ClosestHit});
  const VariableRows attributes(translator, shader.hit_attributes);
  attributes.read_from(hit_attributes(translator, attributes));
}

void return_payload(Translator& translator) {
  for (const Id payload : translator.shader().incoming_payloads) {
    const auto use = translator.usage().variables.find(payload);
    if (use != translator.usage().variables.end() && use->second.is_written()) {
      VariableRows(translator, payload).write_to(incoming_payload(translator));
    }
  }
}

Pointer shader_record(Translator& translator, const Type& type) {
  const Address arguments = translator.environment().ray_arguments();
  // All lanes of a ray generation shader have the table's one record.
  const U32 handle = translator.shader().stage == ShaderStage::RayGeneration
                         ? U32(0)
                         : RayRows(translator.builder(), arguments, 0, ir::kConstant)
                               .load<U32>(offsetof(RayArguments, record_offsets));
  return {.space = Space::ShaderRecord,
          .type = &type,
          .offset = handle + runtime::kGroupHandleBytes,
          .memory = ir::Memory::checked(argument<Address>(translator, offsetof(RayArguments, table)),
                                        argument<U32>(translator, offsetof(RayArguments, table_bytes)), ir::kConstant)};
}

bool translate_shader_call(Translator& translator, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpTraceRayKHR: trace(translator, instruction); return true;
    case spv::OpExecuteCallableKHR: execute_callable(translator, instruction); return true;
    case spv::OpConvertUToAccelerationStructureKHR:
      translate_structure_from_address(translator, instruction);
      return true;
    default: return false;
  }
}

ir::Bool translate_report(Translator& translator, Instruction instruction) {
  require_stage(translator, {ShaderStage::Intersection});
  const RayRows candidate(translator.builder(), argument<Address>(translator, offsetof(RayArguments, hit)));
  candidate.store(offsetof(RayHit, t), ir::F32(translator.scalar(instruction[OpReportIntersection::kHit])));
  candidate.store(offsetof(RayHit, kind), translator.index(instruction[OpReportIntersection::kHitKind]));
  uint32_t rows = 0;
  if (const Id variable = translator.shader().hit_attributes; variable != 0) {
    const VariableRows attributes(translator, variable);
    attributes.write_to(hit_attributes(translator, attributes));
    rows = attributes.count();
  }
  call(translator, RayCall::Kind::Report, rows);
  const auto verdict = argument_rows(translator).load<U32>(offsetof(RayArguments, verdicts));
  translator.define(instruction, verdict != static_cast<uint32_t>(HitVerdict::Ignored));
  return verdict == static_cast<uint32_t>(HitVerdict::AcceptedAndEnded);
}

void translate_verdict(Translator& translator, Instruction instruction) {
  require_stage(translator, {ShaderStage::AnyHit});
  argument_rows(translator)
      .store_enum(offsetof(RayArguments, verdicts),
                  instruction.opcode() == spv::OpTerminateRayKHR ? HitVerdict::AcceptedAndEnded : HitVerdict::Ignored);
}

}  // namespace scoria::spirv
