#include "api/query/query_pool.h"

#include <span>
#include <vector>

#include "api/checks/declared_accesses.h"
#include "api/command/address_ranges.h"
#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/query/performance_counters.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "base/bits.h"
#include "base/error.h"
#include "base/settings.h"
#include "exec/executor.h"
#include "observe/query_set.h"
#include "raster/draw.h"
#include "runtime/residency.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;
using observe::QuerySet;
using observe::QueryValue;
using runtime::Counter;

std::vector<QueryValue> statistics_values(VkQueryPipelineStatisticFlags statistics) {
  std::vector<QueryValue> values;
  for_each_bit(statistics, [&](uint32_t bit) {
    if (bit > static_cast<uint32_t>(Counter::MeshInvocations)) {
      fail_invalid("pipeline statistic 0x%x needs a feature that the device lacks", 1U << bit);
    }
    values.push_back({static_cast<Counter>(bit)});
  });
  return values;
}

std::vector<QueryValue> values_of(const VkQueryPoolCreateInfo& info) {
  switch (info.queryType) {
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR:
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR:
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR:
    case VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR:
    case VK_QUERY_TYPE_TIMESTAMP: return {};
    case VK_QUERY_TYPE_OCCLUSION: return {{Counter::SamplesPassed}};
    case VK_QUERY_TYPE_PIPELINE_STATISTICS: return statistics_values(info.pipelineStatistics);
    case VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT: return {{Counter::PrimitivesGenerated}};
    case VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT: return {{Counter::MeshPrimitivesGenerated}};
    case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT:
      return {{Counter::FeedbackPrimitivesWritten}, {Counter::FeedbackPrimitivesNeeded}};
    case VK_QUERY_TYPE_PERFORMANCE_QUERY_KHR: {
      const auto* counters = find_in_chain<VkQueryPoolPerformanceCreateInfoKHR>(
          info.pNext, VK_STRUCTURE_TYPE_QUERY_POOL_PERFORMANCE_CREATE_INFO_KHR);
      if (counters == nullptr) fail_invalid("a performance query pool needs VkQueryPoolPerformanceCreateInfoKHR");
      return performance_query_values(*counters);
    }
    default: fail_invalid("query type %d needs an extension that the device lacks", info.queryType);
  }
}

class QueryPool : public ObjectOf<VkQueryPool> {
 public:
  QueryPool(Device&, const VkQueryPoolCreateInfo& info)
      : type_(info.queryType), set_(info.queryCount, values_of(info)) {}

  // Throws Error unless the pool has those queries.
  QuerySet& queries(uint32_t first, uint32_t count) {
    if (uint64_t{first} + count > set_.count()) {
      fail_invalid("%u queries from %u on do not fit in a pool of %u", count, first, set_.count());
    }
    return set_;
  }

  observe::QueryRef query(uint32_t index, uint32_t stream) {
    const bool has_streams =
        type_ == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT || type_ == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT;
    if (stream >= (has_streams ? raster::kMaxVertexStreams : 1)) fail_invalid("the query has no index %u", stream);
    return {&queries(index, 1), index, stream};
  }

  // A performance query's results are VkPerformanceCounterResultKHR, 64 bits wide, and the flag must not be given.
  VkQueryResultFlags result_flags(VkQueryResultFlags flags) const {
    return type_ == VK_QUERY_TYPE_PERFORMANCE_QUERY_KHR ? flags | VK_QUERY_RESULT_64_BIT : flags;
  }

 private:
  VkQueryType type_;
  QuerySet set_;
};

// A request to write results, from the host or from a queue.
struct ResultCopy {
  const QuerySet* set;
  uint32_t first;
  uint32_t count;
  VkDeviceSize stride_bytes;
  VkQueryResultFlags flags;

  // UINT64_MAX if that overflows.
  VkDeviceSize size_bytes() const { return strided_size_bytes(count, stride_bytes, set->result_bytes(flags)); }

  // Returns whether all were available. `waiter` is the Engine on the host, and the Executor on a queue.
  template <typename Waiter>
  bool run(std::byte* destination, Waiter& waiter) const {
    bool all_available = true;
    for (uint32_t i = 0; i < count; ++i) {
      if ((flags & VK_QUERY_RESULT_WAIT_BIT) != 0) waiter.wait_for_query(*set, first + i);
      if (!set->write_result(first + i, flags, destination + i * stride_bytes)) all_available = false;
    }
    return all_available;
  }
};

VkResult get_results(Device& device, QueryPool& pool, uint32_t first, uint32_t count, size_t size_bytes, void* data,
                     VkDeviceSize stride_bytes, VkQueryResultFlags flags) {
  const ResultCopy copy{&pool.queries(first, count), first, count, stride_bytes, pool.result_flags(flags)};
  if (copy.size_bytes() > size_bytes) {
    fail_invalid("the results need %lu bytes, and dataSize is %zu", copy.size_bytes(), size_bytes);
  }
  exec::Engine& engine = device.engine();
  const bool all_available = copy.run(static_cast<std::byte*>(data), engine);
  engine.note_progress_seen();
  if (engine.lost()) return VK_ERROR_DEVICE_LOST;
  return all_available ? VK_SUCCESS : VK_NOT_READY;
}

void record_result_copy(CommandBuffer& commands, const char* name, const ResultCopy& copy, std::byte* destination) {
  if (settings().check_hazards && (copy.flags & VK_QUERY_RESULT_WAIT_BIT) != 0) {
    TransferAccesses accesses;
    for (uint32_t i = 0; i < copy.count; ++i)
      accesses.writes(destination + i * copy.stride_bytes, copy.set->result_bytes(copy.flags));
    accesses.declare(commands, VK_PIPELINE_STAGE_2_COPY_BIT);
  }
  commands.record(CommandKind::Transfer, name, [copy, destination](Executor& executor) {
    copy.run(destination, executor);
    runtime::erase_unbound(destination, copy.size_bytes());
  });
}

void cmd_copy_results(CommandBuffer& commands, QueryPool& pool, uint32_t first, uint32_t count, Buffer& buffer,
                      VkDeviceSize offset_bytes, VkDeviceSize stride_bytes, VkQueryResultFlags flags) {
  const ResultCopy copy{&pool.queries(first, count), first, count, stride_bytes, pool.result_flags(flags)};
  record_result_copy(commands, "vkCmdCopyQueryPoolResults", copy,
                     buffer.checked_range(offset_bytes, copy.size_bytes()));
}

void cmd_copy_results_to_memory(CommandBuffer& commands, QueryPool& pool, uint32_t first, uint32_t count,
                                const VkStridedDeviceAddressRangeKHR& range, VkAddressCommandFlagsKHR /*address_flags*/,
                                VkQueryResultFlags flags) {
  const ResultCopy copy{&pool.queries(first, count), first, count, range.stride, pool.result_flags(flags)};
  record_result_copy(commands, "vkCmdCopyQueryPoolResultsToMemoryKHR", copy,
                     checked_start(commands, range, copy.size_bytes(), {"the destination", true}));
}

void reset_queries(Device&, QueryPool& pool, uint32_t first, uint32_t count) {
  pool.queries(first, count).reset(first, count);
}

void cmd_reset_queries(CommandBuffer& commands, QueryPool& pool, uint32_t first, uint32_t count) {
  commands.record(CommandKind::Control, "vkCmdResetQueryPool",
                  [set = &pool.queries(first, count), first, count](Executor& executor) {
                    executor.reset_queries(*set, first, count);
                  });
}

// Occlusion queries are always precise.
void cmd_begin_query_indexed(CommandBuffer& commands, QueryPool& pool, uint32_t index, VkQueryControlFlags,
                             uint32_t stream) {
  commands.record(CommandKind::Control, "vkCmdBeginQuery",
                  [query = pool.query(index, stream)](Executor& executor) { executor.begin_query(query); });
}

void cmd_end_query_indexed(CommandBuffer& commands, QueryPool& pool, uint32_t index, uint32_t stream) {
  commands.record(CommandKind::Control, "vkCmdEndQuery",
                  [query = pool.query(index, stream)](Executor& executor) { executor.end_query(query); });
}

void cmd_begin_query(CommandBuffer& commands, QueryPool& pool, uint32_t index, VkQueryControlFlags flags) {
  cmd_begin_query_indexed(commands, pool, index, flags, 0);
}

void cmd_end_query(CommandBuffer& commands, QueryPool& pool, uint32_t index) {
  cmd_end_query_indexed(commands, pool, index, 0);
}

// Whatever the stage, the time is taken when all earlier work has finished, so that a pair of timestamps measures the
// work between them.
template <typename Stage>
void cmd_write_timestamp(CommandBuffer& commands, Stage, QueryPool& pool, uint32_t index) {
  commands.record(
      CommandKind::Control, "vkCmdWriteTimestamp",
      [set = &pool.queries(index, 1), index](Executor& executor) { executor.write_timestamp(*set, index); });
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateQueryPool, create_object<QueryPool, VkQueryPoolCreateInfo>),
                    SCORIA_ENTRY(vkDestroyQueryPool, destroy_object<QueryPool>),
                    SCORIA_ENTRY(vkGetQueryPoolResults, get_results),
                    SCORIA_ENTRY(vkCmdCopyQueryPoolResults, cmd_copy_results),
                    SCORIA_ENTRY(vkCmdCopyQueryPoolResultsToMemoryKHR, cmd_copy_results_to_memory),
                    SCORIA_ENTRY(vkResetQueryPool, reset_queries), SCORIA_ENTRY(vkCmdResetQueryPool, cmd_reset_queries),
                    SCORIA_ENTRY(vkCmdBeginQuery, cmd_begin_query), SCORIA_ENTRY(vkCmdEndQuery, cmd_end_query),
                    SCORIA_ENTRY(vkCmdBeginQueryIndexedEXT, cmd_begin_query_indexed),
                    SCORIA_ENTRY(vkCmdEndQueryIndexedEXT, cmd_end_query_indexed),
                    SCORIA_ENTRY(vkCmdWriteTimestamp, cmd_write_timestamp<VkPipelineStageFlagBits>),
                    SCORIA_ENTRY(vkCmdWriteTimestamp2, cmd_write_timestamp<VkPipelineStageFlags2>))

}  // namespace

QuerySet& queries_of(VkQueryPool pool, uint32_t first, uint32_t count) {
  return object_of<QueryPool>(pool).queries(first, count);
}

}  // namespace scoria::api
