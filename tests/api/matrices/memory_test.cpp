// Loads and stores of matrices: at the end of a buffer, through addresses, and with tensor addressing.

#include <algorithm>

#include "api/matrices/matrix_gpu.h"

namespace scoria::test {
namespace {

TEST_CASE("elements past the end of a buffer read as zero, and are not written") {
  MatrixGpu gpu;
  constexpr uint32_t kStride = 24;
  constexpr uint32_t kInside = 9 * kStride + 6;
  const Buffer whole = gpu.buffer(counting<uint16_t>(1024));
  const Buffer copies = gpu.buffer(std::vector<uint16_t>(3 * 256, 1));
  Buffer cut = whole;
  cut.size_bytes = kInside * sizeof(uint16_t);
  cut.handle = gpu.create(
      vkCreateBuffer, vkDestroyBuffer,
      {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, cut.size_bytes, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT});
  VK_CHECK(vkBindBufferMemory(gpu, cut, whole.memory, 0));
  gpu.run_shader(R"(
    layout(local_size_x = 16) in;
    #define Shorts MATRIX(uint16_t, 16, 16, kUseB)
    layout(binding = 0) buffer Cut { uint pairs[]; };
    layout(binding = 1) buffer Copies { uint16_t copies[]; };
    MATRIX_LOAD(load, Shorts, uint);
    MATRIX_STORE(Shorts, uint);
    MATRIX_STORE(Shorts, uint16_t);
    MATRIX_FILL(fill, Shorts, uint16_t);
    void main() {
      store(copies[0], load(pairs[0], kRowMajor, 12), kRowMajor, 16);
      store(copies[256], load(pairs[0], kColumnMajor, 12), kRowMajor, 16);
      store(copies[512], load(pairs[1 << 20], kRowMajor, 1 << 29), kRowMajor, 16);
      subgroupBarrier();
      store(pairs[0], fill(uint16_t(5000)), kColumnMajor, 12);
    })",
                 {cut, copies});

  CHECK(copies.read<uint16_t>() == tabulate<uint16_t>(48, 16, [&](uint32_t row, uint32_t column) {
          const uint32_t index = row < 16 ? row * kStride + column : column * kStride + row - 16;
          return row < 32 && index < kInside ? index : 0;
        }));
  CHECK(whole.read<uint16_t>() == tabulate<uint16_t>(1, 1024, [&](uint32_t, uint32_t index) {
          return index < kInside && index % kStride < 16 ? 5000 : index;
        }));
}

// Transposes 16x16 floats through workgroup memory.
VkResult copy_through_address(uint32_t stride) {
  MatrixGpu gpu;
  const Buffer numbers = gpu.buffer(counting<float>(256));
  const Buffer copy = gpu.buffer(256 * sizeof(float));
  const Pipeline pipeline = gpu.pipeline(matrix_shader(R"(layout(local_size_x = 16) in;
    #define Floats MATRIX(float, 16, 16, kUseA)
    layout(buffer_reference) buffer Numbers { float at[]; };
    layout(binding = 0) buffer Arguments { Numbers from; Numbers to; uint64_t stride; };
    shared vec4 staged[80];
    MATRIX_LOAD(load, Floats, float); MATRIX_LOAD(load, Floats, vec4);
    MATRIX_STORE(Floats, float); MATRIX_STORE(Floats, vec4);
    void main() {
      store(staged[0], load(from.at[0], kRowMajor, uint(stride)), kRowMajor, 5);
      subgroupBarrier();
      store(to.at[0], load(staged[0], kColumnMajor, 5), kRowMajor, 16);
    })"),
                                         {gpu.buffer(std::vector<uint64_t>{numbers.address, copy.address, stride})});
  const VkResult result = gpu.try_run([&](Commands commands) { commands.dispatch(pipeline, 1); });
  if (result != VK_SUCCESS) return result;
  CHECK(copy.read<float>() ==
        tabulate<float>(16, 16, [&](uint32_t row, uint32_t column) { return column * stride + row; }));
  return result;
}

TEST_CASE("a matrix at an address must lie in live memory") {
  CHECK(copy_through_address(16) == VK_SUCCESS);
  const std::string report =
      in_child_process({}, [] { CHECK(copy_through_address(1 << 20) == VK_ERROR_DEVICE_LOST); }).errors;
  CAPTURE(report);
  CHECK(contains(report, "read " + std::to_string((15 << 22) + 64) + " bytes"));
  CHECK(contains(report, "matrix.comp:9"));
}

// The tensor has 40 rows of 48 numbers. A matrix has 16 rows and 32 columns.
std::string tensor_source(const std::string& code) {
  return R"(
    layout(local_size_x = 64) in;
    #define Tile MATRIX(float16_t, 16, 32, kUseAccumulator + kOfWorkgroup)
    layout(binding = 0) buffer Tensor { float16_t tensor[]; };
    layout(binding = 1) buffer Results { float16_t results[]; };
    layout(binding = 2) buffer Corners { ivec2 corners[]; };
    MATRIX_STORE(Tile, float16_t);
    MATRIX_FILL(fill, Tile, float16_t);
    #define put(n, matrix) store(results[(n) * 512], matrix, kRowMajor, 32)
    #define DECLARE_LAYOUT(create, Layout) \
      INSTRUCTION(5372) Layout create(); \
      INSTRUCTION(5373) Layout sized(Layout l, uint rows, uint columns); \
      INSTRUCTION(5374) Layout strided(Layout l, uint rows, uint columns); \
      INSTRUCTION(5375) Layout slice(Layout l, int top, uint rows, int left, uint columns); \
      INSTRUCTION(5376) Layout clamped_to(Layout l, uint bits); \
      INSTRUCTION(5384) Layout in_blocks(Layout l, uint rows, uint columns); \
      INSTRUCTION(5367) Tile load(FIRST, Tile old, Layout l, MASKS); \
      INSTRUCTION(5367) Tile load(FIRST, Tile old, Layout l, MASKS, View v); \
      INSTRUCTION(5367) Tile load(FIRST, Tile old, Layout l, MASKS, float16_t decode); \
      INSTRUCTION(5367) Tile load(FIRST, Tile old, Layout l, MASKS, View v, float16_t decode); \
      INSTRUCTION(5368) void store(FIRST, Tile tile, Layout l, MASKS, View v)
    #define FIRST spirv_by_reference float16_t first
    #define MASKS spirv_literal int memory, spirv_literal int operands
    #define View TENSOR_VIEW(2, 0, 0x10)
    INSTRUCTION(5377) View transposed();
    INSTRUCTION(5382) View clipped(View v, uint top, uint rows, uint left, uint columns);
    DECLARE_LAYOUT(padded, TENSOR_LAYOUT(2, 1));
    #define PADDED(layout) clamped_to(sized(layout, 40, 48), 0xBC00)
  )" + code;
}

constexpr int32_t kTensorRows = 40;
constexpr int32_t kTensorColumns = 48;
// Inside, over each edge, and far outside.
const std::vector<std::array<int32_t, 2>> kCorners = {{3, 5}, {-7, -19}, {30, 35}, {8, 16}, {-90, 100}};

bool is_in_tensor(int32_t row, int32_t column) {
  return row >= 0 && row < kTensorRows && column >= 0 && column < kTensorColumns;
}
float padded_element(int32_t row, int32_t column) {
  return is_in_tensor(row, column) ? static_cast<float>(row * kTensorColumns + column) : -1;
}

using Expected = std::function<float(int32_t top, int32_t left, int32_t row, int32_t column)>;

// The code puts one result for each of `expected` at each corner.
void check_tensor_loads(const std::string& code, const std::vector<Expected>& expected) {
  MatrixGpu gpu;
  const Buffer results = gpu.buffer(kCorners.size() * expected.size() * 512 * sizeof(_Float16));
  gpu.run_shader(tensor_source(code), {gpu.buffer(counting<_Float16>(2048)), results, gpu.buffer(kCorners)});
  const _Float16* next = results.span<_Float16>().data();
  for (const std::array<int32_t, 2>& corner : kCorners) {
    for (size_t index = 0; index < expected.size(); ++index, next += 512) {
      CAPTURE(corner, index);
      CHECK(std::vector<float>(next, next + 512) == tabulate<float>(16, 32, [&](int32_t row, int32_t column) {
              return expected[index](corner[0], corner[1], row, column);
            }));
    }
  }
}

TEST_CASE("tensor loads slice, transpose, clip and clamp") {
  const auto clamping = [](int32_t (*inside)(int32_t coordinate, int32_t size)) -> Expected {
    return [=](int32_t top, int32_t left, int32_t row, int32_t column) {
      return padded_element(inside(top + row, kTensorRows), inside(left + column, kTensorColumns));
    };
  };
  check_tensor_loads(
      R"(
    DECLARE_LAYOUT(to_edge, TENSOR_LAYOUT(2, 2));
    DECLARE_LAYOUT(repeated, TENSOR_LAYOUT(2, 3));
    DECLARE_LAYOUT(mirrored, TENSOR_LAYOUT(2, 4));
    void main() {
      Tile old = fill(float16_t(-2));
      for (int i = 0; i < corners.length(); ++i) {
        const int top = corners[i].x, left = corners[i].y;
        put(7 * i, load(tensor[0], old, slice(PADDED(padded()), top, 16, left, 32), 0, 0));
        put(7 * i + 1, load(tensor[0], old, slice(PADDED(padded()), top, 32, left, 16), 0, 1, transposed()));
        put(7 * i + 2, load(tensor[0], old, slice(PADDED(padded()), top, 64, left, 8), 0, 0));
        put(7 * i + 3, load(tensor[0], old, slice(PADDED(padded()), top, 20, left, 10), 0, 1,
                            clipped(transposed(), 2, 10, 5, 20)));
        put(7 * i + 4, load(tensor[0], old, slice(sized(to_edge(), 40, 48), top, 16, left, 32), 0, 0));
        put(7 * i + 5, load(tensor[0], old, slice(sized(repeated(), 40, 48), top, 16, left, 32), 0, 0));
        put(7 * i + 6, load(tensor[0], old, slice(sized(mirrored(), 40, 48), top, 16, left, 32), 0, 0));
      }
    })",
      {[](int32_t top, int32_t left, int32_t row, int32_t column) { return padded_element(top + row, left + column); },
       [](int32_t top, int32_t left, int32_t row, int32_t column) { return padded_element(top + column, left + row); },
       [](int32_t top, int32_t left, int32_t row, int32_t column) {
         return padded_element(top + 4 * row + column / 8, left + column % 8);
       },
       [](int32_t top, int32_t left, int32_t row, int32_t column) {
         const bool is_clipped = row < 2 || row >= 12 || column < 5 || column >= 25;
         return is_clipped ? -2 : padded_element(top + column - 5, left + row - 2);
       },
       clamping([](int32_t coordinate, int32_t size) { return std::clamp(coordinate, 0, size - 1); }),
       clamping([](int32_t coordinate, int32_t size) { return (coordinate + 10 * size) % size; }),
       clamping([](int32_t coordinate, int32_t size) {
         while (coordinate < 0 || coordinate >= size)
           coordinate = coordinate < 0 ? -coordinate : 2 * size - 2 - coordinate;
         return coordinate;
       })});
}

TEST_CASE("a decode function gets its block and both coordinates") {
  // Blocks of 2x16 elements are 3 halves long, and a row of the tensor has 3 blocks.
  const auto decoded = [](int32_t row, int32_t column) -> float {
    const int32_t block = row / 2 * 3 + column / 16;
    const int32_t value = 3 * block + row % 2 + 7 * (column % 16) + 300 * (column / 16);
    return is_in_tensor(row, column) ? static_cast<float>(value) : -1;
  };
  check_tensor_loads(
      R"(
    layout(buffer_reference, buffer_reference_align = 2) buffer Block { float16_t at[3]; };
    layout(buffer_reference, buffer_reference_align = 2) buffer Pair { float16_t both[2]; };
    float16_t decode(const in Block block, const in uint which[2], const in uint within[2]) {
      return Pair(block).both[within[0]] + float16_t(7 * within[1] + 300 * which[1]);
    }
    #define DECODE decode(Block(uint64_t(0)), uint[2](0, 0), uint[2](0, 0))
    void main() {
      Tile old;
      for (int i = 0; i < corners.length(); ++i) {
        const int top = corners[i].x, left = corners[i].y;
        TENSOR_LAYOUT(2, 1) blocks = PADDED(in_blocks(padded(), 2, 16));
        put(3 * i, load(tensor[0], old, slice(blocks, top, 16, left, 32), 0, 2, DECODE));
        put(3 * i + 1, load(tensor[0], old, slice(blocks, top, 32, left, 16), 0, 3, transposed(), DECODE));
        put(3 * i + 2, load(tensor[0], old, slice(blocks, top, 64, left, 8), 0, 2, DECODE));
      }
    })",
      {[&](int32_t top, int32_t left, int32_t row, int32_t column) { return decoded(top + row, left + column); },
       [&](int32_t top, int32_t left, int32_t row, int32_t column) { return decoded(top + column, left + row); },
       [&](int32_t top, int32_t left, int32_t row, int32_t column) {
         return decoded(top + 4 * row + column / 8, left + column % 8);
       }});
}

TEST_CASE("a tensor store drops what lies outside the tensor") {
  constexpr int32_t kStride = 56;
  constexpr int32_t kSpacing = 64 * kStride;
  MatrixGpu gpu;
  const Buffer results = gpu.buffer(std::vector<_Float16>(kCorners.size() * kSpacing, -3));
  gpu.run_shader(tensor_source(R"(
    MATRIX_LOAD(load, Tile, float16_t);
    void main() {
      for (int i = 0; i < corners.length(); ++i) {
        store(results[i * 64 * 56], load(tensor[0], kRowMajor, 32),
              slice(strided(PADDED(padded()), 56, 1), corners[i].x, 32, corners[i].y, 16), 0, 1, transposed());
      }
    })"),
                 {gpu.buffer(counting<_Float16>(512)), results, gpu.buffer(kCorners)});
  const _Float16* next = results.span<_Float16>().data();
  for (const std::array<int32_t, 2>& corner : kCorners) {
    CAPTURE(corner);
    CHECK(std::vector<float>(next, next + kSpacing) == tabulate<float>(64, kStride, [&](int32_t y, int32_t x) {
            const int32_t row = x - corner[1];
            const int32_t column = y - corner[0];
            return is_in_tensor(y, x) && row >= 0 && row < 16 && column >= 0 && column < 32 ? row * 32 + column : -3;
          }));
    next += kSpacing;
  }
}

}  // namespace
}  // namespace scoria::test
