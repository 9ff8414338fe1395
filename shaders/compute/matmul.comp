#version 460

const uint kTile = 16;
layout(local_size_x = kTile, local_size_y = kTile) in;
layout(binding = 0) readonly buffer A { float a[]; };
layout(binding = 1) readonly buffer B { float b[]; };
layout(binding = 2) writeonly buffer C { float c[]; };
layout(push_constant) uniform Constants { uint size; };

shared float tile_a[kTile][kTile];
shared float tile_b[kTile][kTile];

void main() {
  uvec2 local = gl_LocalInvocationID.xy;
  uint row = gl_GlobalInvocationID.y;
  uint column = gl_GlobalInvocationID.x;
  float sum = 0;
  for (uint start = 0; start < size; start += kTile) {
    tile_a[local.y][local.x] = a[row * size + start + local.x];
    tile_b[local.y][local.x] = b[(start + local.y) * size + column];
    barrier();
    for (uint k = 0; k < kTile; ++k) sum += tile_a[local.y][k] * tile_b[k][local.x];
    barrier();
  }
  c[row * size + column] = sum;
}
