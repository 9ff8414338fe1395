#pragma once

#include <span>

#include "compiler/spirv/translate/translator.h"

// SPV_KHR_ray_tracing: how the stages of a ray pipeline call each other, as runtime/ray_call.h describes. Payloads and
// hit attributes are private variables, which are copied to rows of memory around each call.
namespace scoria::spirv {

// Adds those of the entry point's variables to the shader's private ones.
void list_call_variables(Specialised& shader, std::span<const Id> variables);

// As a ray stage starts, and as it ends.
void receive_call_variables(Translator& translator);
void return_payload(Translator& translator);

// To the application's part of the lane's record in the shader binding table.
Pointer shader_record(Translator& translator, const Type& type);

// OpTraceRayKHR, OpExecuteCallableKHR and OpConvertUToAccelerationStructureKHR. Returns false for any other.
bool translate_shader_call(Translator& translator, Instruction instruction);
// OpReportIntersectionKHR. Gives the lanes whose ray has ended, and whose invocation must end with it.
ir::Bool translate_report(Translator& translator, Instruction instruction);
// OpIgnoreIntersectionKHR and OpTerminateRayKHR, after which the invocation ends.
void translate_verdict(Translator& translator, Instruction instruction);

}  // namespace scoria::spirv
