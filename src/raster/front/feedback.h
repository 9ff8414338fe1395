#pragma once

#include <cstdint>

#include "raster/front/plan.h"
#include "raster/front/streams.h"

namespace scoria::runtime {
struct RoutineContext;
}

namespace scoria::raster::front {

// Batches append to the transform feedback buffers in API order. This is one batch's turn; destroying it starts the
// next.
class FeedbackWriter {
 public:
  FeedbackWriter(FeedbackTargets& targets, uint64_t turn, const Plan& plan, runtime::RoutineContext& context)
      : targets_(targets), turn_(turn), plan_(plan), context_(context) {}
  ~FeedbackWriter();
  FeedbackWriter(const FeedbackWriter&) = delete;
  FeedbackWriter& operator=(const FeedbackWriter&) = delete;

  // Waits for all earlier batches, then writes as many whole primitives as fit.
  void write(uint32_t stream, const PrimitiveStream& primitives, const VertexStream& vertices);

 private:
  bool wait_for_turn() const;
  bool is_target(uint32_t buffer, uint32_t stream) const;
  uint32_t count_that_fits(uint32_t stream, const PrimitiveStream& primitives) const;

  FeedbackTargets& targets_;
  uint64_t turn_;
  const Plan& plan_;
  runtime::RoutineContext& context_;
};

}  // namespace scoria::raster::front
