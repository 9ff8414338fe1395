#include "compiler/spirv/translate/rays/queries.h"

#include "base/error.h"
#include "compiler/spirv/limits.h"
#include "compiler/spirv/translate/faults.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/rays/new_ray.h"
#include "runtime/routine_context.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using runtime::HitType;
using runtime::RayBlock;
using runtime::RayHit;
using runtime::RayQueryRequest;

uint32_t query_bytes(const Translator& translator) {
  return sizeof(RayBlock) + translator.builder().lanes() * runtime::kRayCursorBytes;
}

std::optional<BuiltIn> built_in_of_ray(uint32_t opcode) {
  switch (opcode) {
    case spv::OpRayQueryGetRayTMinKHR: return BuiltIn::RayTmin;
    case spv::OpRayQueryGetRayFlagsKHR: return BuiltIn::RayFlags;
    case spv::OpRayQueryGetWorldRayOriginKHR: return BuiltIn::WorldRayOrigin;
    case spv::OpRayQueryGetWorldRayDirectionKHR: return BuiltIn::WorldRayDirection;
    default: return std::nullopt;
  }
}

std::optional<BuiltIn> built_in_of_hit(uint32_t opcode) {
  switch (opcode) {
    case spv::OpRayQueryGetIntersectionTKHR: return BuiltIn::RayTmax;
    case spv::OpRayQueryGetIntersectionInstanceCustomIndexKHR: return BuiltIn::InstanceCustomIndex;
    case spv::OpRayQueryGetIntersectionInstanceIdKHR: return BuiltIn::InstanceId;
    case spv::OpRayQueryGetIntersectionGeometryIndexKHR: return BuiltIn::GeometryIndex;
    case spv::OpRayQueryGetIntersectionPrimitiveIndexKHR: return BuiltIn::PrimitiveId;
    case spv::OpRayQueryGetIntersectionObjectRayOriginKHR: return BuiltIn::ObjectRayOrigin;
    case spv::OpRayQueryGetIntersectionObjectRayDirectionKHR: return BuiltIn::ObjectRayDirection;
    case spv::OpRayQueryGetIntersectionObjectToWorldKHR: return BuiltIn::ObjectToWorld;
    case spv::OpRayQueryGetIntersectionWorldToObjectKHR: return BuiltIn::WorldToObject;
    case kOpRayQueryGetVertexPositions: return BuiltIn::HitVertexPositions;
    default: return std::nullopt;
  }
}

// The query that an instruction points to. In an array, each lane may have another.
class Query {
 public:
  Query(Translator& translator, Instruction instruction, Word pointer_word)
      : translator_(translator), builder_(translator.builder()), instruction_(instruction) {
    const Pointer pointer = pointer_of(translator, instruction[pointer_word]);
    require(pointer.space == Space::RayQuery && pointer.type->kind == TypeKind::RayQuery,
            "an instruction needs a pointer to a ray query");
    base_ = pointer.memory.base;
    offset_bytes_ = min(pointer.offset, pointer.memory.limit_bytes - 1) * query_bytes(translator);
  }

  RayRows block() const { return {builder_, base_, offset_bytes_}; }
  RayRows hit(bool is_committed) const {
    return {builder_, base_,
            offset_bytes_ + (is_committed ? offsetof(RayBlock, committed) : offsetof(RayBlock, candidate))};
  }
  bool asks_for_committed() const { return translator_.constant(instruction_[OpRayQueryGet::kIntersection]) != 0; }
  RayRows asked_hit() const { return hit(asks_for_committed()); }

  // Gives whether the lane is at a candidate.
  ir::Bool ask_driver(RayQueryRequest request) const {
    translator_.reflect(&Reflection::has_loops);
    const auto run = [&] {
      const auto function = builder_.load<ir::Address>(ir::Memory::constant(builder_.context()),
                                                       offsetof(runtime::RoutineContext, run_ray_query));
      const ir::U64 lanes = builder_.call(function, {builder_.context(), base_ + offset_bytes_.to<ir::U64>(),
                                                     builder_.ballot(true), U32(static_cast<uint32_t>(request))});
      builder_.when(lanes == runtime::kRayQueryFailed, [&] { stop_here(translator_); });
      return (lanes.to<U32>() >> builder_.lane_index() & 1) != 0;
    };
    if (offset_bytes_.is_constant()) return run();
    const ir::Var<ir::Bool> result(builder_, false);
    builder_.loop([&](ir::Label done) {
      builder_.when(offset_bytes_ == U32(builder_.read_first_lane(offset_bytes_)), [&] {
        result.set(run());
        builder_.break_to(done);
      });
    });
    return result.get();
  }

 private:
  Translator& translator_;
  ir::Builder& builder_;
  Instruction instruction_;
  ir::Address base_;
  U32 offset_bytes_;
};

bool translate_command(Translator& translator, Instruction instruction) {
  const auto query = [&] { return Query(translator, instruction, OpRayQuery::kQuery); };
  switch (instruction.opcode()) {
    case spv::OpRayQueryInitializeKHR:
      start_rays(translator, query().block(), instruction, OpRayQueryInitialize::kStructure,
                 OpRayQueryInitialize::kOrigin);
      return true;
    case spv::OpRayQueryTerminateKHR:
      query().block().store_enum(offsetof(RayBlock, state), runtime::RayState::Finished);
      return true;
    case spv::OpRayQueryConfirmIntersectionKHR: query().ask_driver(RayQueryRequest::Confirm); return true;
    case spv::OpRayQueryGenerateIntersectionKHR:
      query().hit(false).store(offsetof(RayHit, t), ir::F32(translator.scalar(instruction[OpRayQuery::kHitT])));
      query().ask_driver(RayQueryRequest::Generate);
      return true;
    default: return false;
  }
}

// Empty if the opcode is not one that gives a value.
std::vector<ir::Value> evaluate(Translator& translator, Instruction instruction) {
  const auto query = [&] { return Query(translator, instruction, OpRayQueryGet::kQuery); };
  const uint32_t opcode = instruction.opcode();
  if (const auto built_in = built_in_of_ray(opcode))
    return RayFields(query().block(), query().hit(true)).read(*built_in);
  if (const auto built_in = built_in_of_hit(opcode)) {
    return RayFields(query().block(), query().asked_hit()).read(*built_in);
  }
  switch (opcode) {
    case spv::OpRayQueryProceedKHR: return {query().ask_driver(RayQueryRequest::Proceed)};
    case spv::OpRayQueryGetIntersectionTypeKHR: {
      const auto type = query().asked_hit().load<U32>(offsetof(RayHit, type));
      // Candidates are numbered without None.
      return {query().asks_for_committed() ? type : type >> 1};
    }
    case spv::OpRayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetKHR:
      return {RayFields(query().block(), query().asked_hit()).table_offset()};
    case spv::OpRayQueryGetIntersectionBarycentricsKHR:
      return {query().asked_hit().load<ir::F32>(offsetof(RayHit, attributes)),
              query().asked_hit().load<ir::F32>(offsetof(RayHit, attributes) + runtime::kRayRowBytes)};
    case spv::OpRayQueryGetIntersectionFrontFaceKHR:
      return {query().asked_hit().load<U32>(offsetof(RayHit, kind)) == runtime::kFrontFaceHitKind};
    case spv::OpRayQueryGetIntersectionCandidateAABBOpaqueKHR:
      return {query().hit(false).load<U32>(offsetof(RayHit, is_opaque)) != 0};
    default: return {};
  }
}

}  // namespace

void declare_ray_queries(Translator& translator, Instruction variable) {
  const Type& type = *translator.result_type(variable).element;
  uint64_t count = 1;
  for (const Type* array = &type; array->is_array(); array = array->element) {
    count *= array->length;
    if (count == 0 || count > kMaxRayQueries) fail_unsupported("an array of more than %u ray queries", kMaxRayQueries);
  }
  ir::Builder& builder = translator.builder();
  const ir::Address base = builder.scratch(count * query_bytes(translator));
  // A query that is never initialised must lead nowhere.
  builder.for_range(0, count, [&](const U32& index) {
    const RayRows block(builder, base, index * query_bytes(translator));
    block.store_enum(offsetof(RayBlock, state), runtime::RayState::Finished);
    block.store_enum(offsetof(RayBlock, committed.type), HitType::None);
    block.store_enum(offsetof(RayBlock, candidate.type), HitType::None);
  });
  define_pointer(translator, variable,
                 {.space = Space::RayQuery, .type = &type, .variable = variable.result(), .memory = {base, 0, count}});
}

void alias_ray_query(Translator& translator, Id variable, Id loaded) {
  const Operand source = translator.get(loaded);
  Operand target = translator.get(variable);
  require(source.pointer != nullptr && source.pointer->space == Space::RayQuery &&
              source.pointer->offset.is_constant() && source.pointer->type == target.pointer->type &&
              target.pointer->variable == variable && target.type->storage_class == spv::StorageClassFunction,
          "it copies a ray query");
  target.pointer = source.pointer;
  translator.set(variable, target);
}

bool translate_ray_query(Translator& translator, Instruction instruction) {
  if (translate_command(translator, instruction)) return true;
  const std::vector<ir::Value> values = evaluate(translator, instruction);
  if (values.empty()) return false;
  require(values.size() == translator.result_type(instruction).scalar_count, "a result does not have its type");
  translator.define_each(instruction, [&](uint32_t index) { return values[index]; });
  return true;
}

}  // namespace scoria::spirv
