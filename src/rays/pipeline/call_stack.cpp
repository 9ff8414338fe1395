#include "rays/pipeline/call_stack.h"

#include <atomic>
#include <cstring>
#include <utility>

namespace scoria::rays {
namespace {

using runtime::BindingTable;
using runtime::FaultKind;
using runtime::HitType;
using runtime::HitVerdict;
using runtime::RayCall;

constexpr ShaderGroup kNullGroup;

struct alignas(ir::kStateAlignment) StateLine {
  std::array<std::byte, ir::kStateAlignment> bytes;
};

BindingTable table_of(ShaderStage stage) {
  switch (stage) {
    case ShaderStage::RayGeneration: return BindingTable::Generation;
    case ShaderStage::Miss: return BindingTable::Miss;
    case ShaderStage::Callable: return BindingTable::Callable;
    default: return BindingTable::Hit;
  }
}

}  // namespace

struct CallStack::Frame {
  runtime::RayArguments arguments{};
  const routine::Routine* routine = nullptr;
  std::vector<StateLine> state;
  ShaderStage stage = ShaderStage::RayGeneration;
  uint32_t recursion_depth = 0;

  // Of the call that it is suspended at.
  Callees callees;
  runtime::RayRow<uint32_t> record_offsets{};
};

uint32_t CallStack::Callees::take_group(uint32_t& shader) {
  shader = shaders[std::countr_zero(lanes)];
  uint32_t same = 0;
  for (uint32_t first = 0; first < shaders.size(); first += simd::kWidth) {
    same |= simd::lane_bits(simd::load<simd::Uints>(&shaders[first]) == shader) << first;
  }
  same &= lanes;
  lanes &= ~same;
  return same;
}

CallStack::CallStack(const Launch& launch, runtime::ThreadContext& context)
    : launch_(launch),
      context_(context),
      cursors_(reinterpret_cast<Cursor*>(context.memory(runtime::MemoryUse::State, launch.lanes() * sizeof(Cursor)))) {}

CallStack::~CallStack() = default;

// The shader on top is to blame, at the call that it has made.
void CallStack::fail(const runtime::ShaderFault& fault) {
  context_.fault = fault;
  context_.fault.stage = stage_bit(depth_ != 0 ? top().stage : ShaderStage::RayGeneration);
  if (depth_ != 0) {
    context_.fault.slot = top().arguments.slot;
    if (fault.site == 0) context_.fault.site = top().arguments.call.site;
  }
  throw Failure();
}

CallStack::Frame& CallStack::push(uint32_t shader, uint32_t lanes, const Frame* caller) {
  const Program::Parts& program = launch_.program().parts();
  const ShaderStage stage = program.uses[shader].info->stage;
  const bool is_for_ray = stage != ShaderStage::RayGeneration && stage != ShaderStage::Callable;
  const uint32_t recursion_depth = (caller != nullptr ? caller->recursion_depth : 0) + (is_for_ray ? 1 : 0);
  if (recursion_depth > program.max_recursion_depth) {
    fail({.kind = FaultKind::RecursionTooDeep, .element = program.max_recursion_depth});
  }
  if (depth_ == kMaxCallDepth) fail({.kind = FaultKind::CallsTooDeep, .element = kMaxCallDepth});
  // A tree of calls needs no loop to run for ever.
  if (std::atomic_ref(context_.interrupt).load(std::memory_order_relaxed) != 0) fail({});

  if (depth_ == frames_.size()) frames_.push_back(std::make_unique<Frame>());
  Frame& frame = *frames_[depth_++];
  frame.routine = &launch_.routine_of(shader, context_);
  const size_t lines = divide_up<size_t>(frame.routine->state_bytes(), sizeof(StateLine));
  if (frame.state.size() < lines) frame.state.resize(lines);
  std::memset(frame.state.data(), 0, sizeof(uint32_t));
  frame.stage = stage;
  frame.recursion_depth = recursion_depth;
  frame.callees.lanes = 0;

  runtime::RayArguments& arguments = frame.arguments;
  const Table& table = launch_.table(table_of(stage));
  arguments.resources = &launch_.resources();
  arguments.launch_size = launch_.size();
  arguments.first_launch_id = first_launch_id_;
  arguments.lanes = lanes;
  arguments.slot = kFixedStageCount + shader;
  arguments.table = table.data;
  arguments.table_bytes = table.readable_bytes;
  if (caller == nullptr) return frame;
  const RayCall& call = caller->arguments.call;
  arguments.record_offsets = caller->record_offsets;
  arguments.payload = call.payload;
  arguments.payload_bytes = call.data_rows * runtime::kRayRowBytes;
  if (!is_for_ray) return frame;
  arguments.rays = call.rays;
  arguments.hit =
      stage == ShaderStage::ClosestHit || stage == ShaderStage::Miss ? &call.rays->committed : &call.rays->candidate;
  return frame;
}

bool CallStack::run_top() {
  Frame& frame = top();
  frame.arguments.call.lanes = 0;
  frame.arguments.call.site = 0;
  const ir::Status status = frame.routine->run(&frame.arguments, &context_, frame.state.front().bytes.data());
  if (status == ir::Status::Stopped) fail(runtime::ShaderFault(context_.fault));
  if (status == ir::Status::Done) --depth_;
  return status != ir::Status::Done;
}

const ShaderGroup& CallStack::find_group(BindingTable which, uint64_t index, uint32_t& record_offset) {
  const Table& table = launch_.table(which);
  if (table.data == nullptr) return kNullGroup;
  const auto fail_with = [&](FaultKind kind) {
    fail({.kind = kind,
          .size_bytes = static_cast<uint32_t>(table.stride_bytes),
          .address = index,
          .range_bytes = table.size_bytes,
          .binding = static_cast<uint32_t>(which)});
  };
  const uint64_t offset = index * table.stride_bytes;
  if (offset + runtime::kGroupHandleBytes > table.size_bytes) fail_with(FaultKind::RecordOutOfRange);
  record_offset = static_cast<uint32_t>(offset);
  const auto key = simd::load<uint64_t>(table.data + offset);
  if (key == 0) return kNullGroup;
  const ShaderGroup* group = launch_.program().find_group(key);
  if (group == nullptr || group->table != which) fail_with(FaultKind::BadGroupHandle);
  return *group;
}

const ShaderGroup& CallStack::find_hit_group(Frame& tracer, const runtime::RayHit& hit, uint32_t lane) {
  const RayCall& call = tracer.arguments.call;
  const uint32_t index = (hit.instance[lane]->table_offset_and_flags & runtime::kLow24Bits) +
                         hit.geometry[lane] * call.hit_stride[lane] + call.hit_offset[lane];
  return find_group(BindingTable::Hit, index, tracer.record_offsets[lane]);
}

void CallStack::choose_callables(Frame& caller) {
  const RayCall& call = caller.arguments.call;
  for_each_bit(call.lanes, [&](uint32_t lane) {
    const uint32_t shader =
        find_group(BindingTable::Callable, call.record_index[lane], caller.record_offsets[lane]).main;
    caller.callees.shaders[lane] = shader;
    if (shader != kNoShader) caller.callees.lanes |= 1U << lane;
  });
}

// Candidates in these lanes are hits, unless an any-hit shader says otherwise.
void CallStack::judge_hits(Frame& tracer, const Rays& rays, uint32_t lanes, uint32_t attribute_rows,
                           runtime::RayRow<HitVerdict>& verdicts) {
  Callees judges{.shaders = any_hit_shaders_};
  for_each_bit(lanes, [&](uint32_t lane) {
    verdicts[lane] = HitVerdict::Accepted;
    if (rays.block.candidate.is_opaque[lane] == 0 && any_hit_shaders_[lane] != kNoShader) judges.lanes |= 1U << lane;
  });
  while (judges.lanes != 0) {
    uint32_t shader = 0;
    const uint32_t group = judges.take_group(shader);
    Frame& frame = push(shader, group, &tracer);
    frame.arguments.verdicts.fill(HitVerdict::Accepted);
    run_top();
    for_each_bit(group, [&](uint32_t lane) { verdicts[lane] = frame.arguments.verdicts[lane]; });
  }
  for_each_bit(lanes, [&](uint32_t lane) {
    if (verdicts[lane] == HitVerdict::Ignored) return;
    if (accept_candidate(rays, lane, attribute_rows)) verdicts[lane] = HitVerdict::AcceptedAndEnded;
    if (verdicts[lane] == HitVerdict::AcceptedAndEnded) rays.block.state[lane] = runtime::RayState::Finished;
  });
}

void CallStack::run_intersection(Frame& tracer, const Rays& rays, uint32_t shader, uint32_t lanes) {
  runtime::RayArguments& arguments = push(shader, lanes, &tracer).arguments;
  while (run_top()) {
    uint32_t within = 0;
    for_each_bit(arguments.call.lanes, [&](uint32_t lane) {
      arguments.verdicts[lane] = HitVerdict::Ignored;
      if (is_within_ray(rays.block, lane, rays.block.candidate.t[lane])) within |= 1U << lane;
    });
    judge_hits(tracer, rays, within, arguments.call.data_rows, arguments.verdicts);
  }
}

void CallStack::decide_candidates(Frame& tracer, const Rays& rays, uint32_t lanes) {
  uint32_t triangles = 0;
  Callees intersections{};
  for_each_bit(lanes, [&](uint32_t lane) {
    const ShaderGroup& group = find_hit_group(tracer, rays.block.candidate, lane);
    any_hit_shaders_[lane] = group.any_hit;
    intersections.shaders[lane] = group.intersection;
    if (rays.block.candidate.type[lane] == HitType::Triangle) {
      triangles |= 1U << lane;
    } else if (group.intersection != kNoShader) {
      intersections.lanes |= 1U << lane;
    }
  });
  runtime::RayRow<HitVerdict> verdicts;
  if (triangles != 0) judge_hits(tracer, rays, triangles, 2, verdicts);
  while (intersections.lanes != 0) {
    uint32_t shader = 0;
    const uint32_t group = intersections.take_group(shader);
    run_intersection(tracer, rays, shader, group);
  }
}

// Leaves the closest-hit and miss shaders to be called.
void CallStack::trace(Frame& caller) {
  const RayCall& call = caller.arguments.call;
  const Rays rays{*call.rays, cursors_, launch_.program().parts().added_ray_flags};
  for (uint64_t lanes = call.lanes; (lanes = Tracer::of(context_).proceed(rays, lanes)) != 0;) {
    if (lanes == runtime::kRayQueryFailed) fail(runtime::ShaderFault(context_.fault));
    decide_candidates(caller, rays, static_cast<uint32_t>(lanes));
  }
  for_each_bit(call.lanes, [&](uint32_t lane) {
    uint32_t shader = kNoShader;
    if (rays.block.committed.type[lane] == HitType::None) {
      shader = find_group(BindingTable::Miss, call.record_index[lane], caller.record_offsets[lane]).main;
    } else if ((rays.block.flags[lane] & kSkipClosestHit) == 0) {
      shader = find_hit_group(caller, rays.block.committed, lane).main;
    }
    caller.callees.shaders[lane] = shader;
    caller.callees.lanes |= (shader != kNoShader ? 1U : 0U) << lane;
  });
}

bool CallStack::generate_rays(const std::array<uint32_t, 3>& first_launch_id, uint32_t lanes) {
  first_launch_id_ = first_launch_id;
  try {
    uint32_t record_offset = 0;
    const uint32_t generator = find_group(BindingTable::Generation, 0, record_offset).main;
    if (generator != kNoShader) push(generator, lanes, nullptr);
    while (depth_ != 0) {
      Frame& frame = top();
      if (frame.callees.lanes != 0) {
        uint32_t shader = 0;
        const uint32_t group = frame.callees.take_group(shader);
        push(shader, group, &frame);
      } else if (run_top() && frame.arguments.call.lanes != 0) {
        frame.arguments.call.kind == RayCall::Kind::Trace ? trace(frame) : choose_callables(frame);
      }
    }
  } catch (const Failure&) {
    return false;
  }
  return true;
}

}  // namespace scoria::rays
