#include "compiler/spirv/environment.h"

#include "base/error.h"

namespace scoria::spirv {
namespace {

[[noreturn]] void fail_wrong_stage(const char* what) { fail_invalid("this shader stage has no %s", what); }

}  // namespace

void Environment::set_output(const IoWord&, const ir::U32&, const ir::Value&) { fail_wrong_stage("outputs"); }
ir::Value Environment::output(const IoWord&, const ir::U32&) { fail_wrong_stage("shared outputs"); }
void Environment::barrier() { fail_wrong_stage("workgroup barriers"); }
ir::Address Environment::workgroup_memory() { fail_wrong_stage("workgroup memory"); }
void Environment::launch_mesh_workgroups(const std::array<ir::U32, 3>&) { fail_wrong_stage("mesh tasks"); }
void Environment::set_mesh_counts(const ir::U32&, const ir::U32&) { fail_wrong_stage("mesh outputs"); }
ir::Address Environment::task_payload() { fail_wrong_stage("task payload"); }
ir::Address Environment::ray_arguments() { fail_wrong_stage("rays or shader records"); }
void Environment::emit_vertex(uint32_t) { fail_wrong_stage("vertex streams"); }
void Environment::end_primitive(uint32_t) { fail_wrong_stage("vertex streams"); }
void Environment::set_discarded(const ir::Bool&) { fail_wrong_stage("fragments to discard"); }
ir::F32 Environment::interpolate(const IoWord&, const InterpolationPoint&) { fail_wrong_stage("interpolation"); }

}  // namespace scoria::spirv
