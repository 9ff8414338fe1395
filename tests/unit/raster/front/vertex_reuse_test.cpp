#include "raster/front/vertex_reuse.h"

#include <random>
#include <set>
#include <vector>

#include "catch.h"

namespace scoria::raster::front {

TEST_CASE("each distinct index is listed once, however the indices are spread") {
  std::mt19937 random(1);
  VertexReuse reuse;
  for (const uint32_t count : {1U, 3U, 31U, 600U, 6144U}) {
    for (const uint32_t spread : {1U, 40U, 500U, 100'000U, 0xFFFFFFFFU}) {
      CAPTURE(count, spread);
      constexpr uint32_t kOffset = 0xFFFFFFF0;  // a negative vertex offset
      std::vector<uint32_t> indices(count);
      for (uint32_t& index : indices) index = 77 + static_cast<uint32_t>(random() % spread);
      indices.back() = indices.front();

      std::vector<uint32_t> positions = indices;
      std::vector<uint32_t> vertices(count);
      vertices.resize(reuse.find(positions, kOffset, vertices.data()));
      CHECK(vertices.size() == std::set(indices.begin(), indices.end()).size());
      for (uint32_t& position : positions) position = vertices.at(position) - kOffset;
      CHECK(positions == indices);
    }
  }
}

}  // namespace scoria::raster::front
