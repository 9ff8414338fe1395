// Runs a timed compute pass and a render pass on Dawn, and prints what they gave as JSON.
// usage: node webgpu.mjs FOLDER_OF_THE_WEBGPU_PACKAGE

const { create, globals } = await import(`${process.argv[2]}/index.js`);
const { GPUBufferUsage, GPUMapMode, GPUTextureUsage } = globals;

const gpu = create(["backend=vulkan", "disable-dawn-features=timestamp_quantization"]);
globalThis.keptAlive = gpu;
const adapter = await gpu.requestAdapter();
const device = await adapter.requestDevice({ requiredFeatures: ["timestamp-query"] });
device.pushErrorScope("validation");

const module = device.createShaderModule({
  code: `
    @group(0) @binding(0) var<storage, read_write> sums: array<u32>;
    var<workgroup> squares: array<u32, 64>;

    @compute @workgroup_size(64) fn sum_squares(@builtin(local_invocation_index) i: u32) {
      squares[i] = i * i;
      workgroupBarrier();
      for (var j = 0u; j <= i; j++) { sums[i] += squares[j]; }
    }

    @vertex fn corner(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
      return vec4f(array(vec2f(-1, 1), vec2f(1.1, 1), vec2f(-1, -1.1))[i], 0, 1);
    }

    @fragment fn place(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
      return vec4f((1 + floor(pixel.x) + 10 * floor(pixel.y)) / 255);
    }`,
});

const makeBuffer = (size, usage) => device.createBuffer({ size, usage: usage | GPUBufferUsage.COPY_SRC });

async function read(buffer, Elements) {
  const copy = device.createBuffer({ size: buffer.size, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, copy, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await copy.mapAsync(GPUMapMode.READ);
  return [...new Elements(copy.getMappedRange())];
}

async function compute() {
  const sums = makeBuffer(64 * 4, GPUBufferUsage.STORAGE);
  const times = makeBuffer(2 * 8, GPUBufferUsage.QUERY_RESOLVE);
  const querySet = device.createQuerySet({ type: "timestamp", count: 2 });
  const pipeline = device.createComputePipeline({ layout: "auto", compute: { module } });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass({
    timestampWrites: { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
  });
  pass.setPipeline(pipeline);
  const entries = [{ binding: 0, resource: { buffer: sums } }];
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  encoder.resolveQuerySet(querySet, 0, 2, times, 0);
  device.queue.submit([encoder.finish()]);
  const [start, end] = await read(times, BigUint64Array);
  return { sums: await read(sums, Uint32Array), nanoseconds: Number(end - start) };
}

async function render() {
  const [size, bytesPerRow, format] = [4, 256, "r8unorm"];
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [size, size], format, usage });
  const buffer = makeBuffer(size * bytesPerRow, GPUBufferUsage.COPY_DST);
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: texture.createView(), loadOp: "clear", storeOp: "store" }],
  });
  pass.setPipeline(
    device.createRenderPipeline({ layout: "auto", vertex: { module }, fragment: { module, targets: [{ format }] } }),
  );
  pass.draw(3);
  pass.end();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [size, size]);
  device.queue.submit([encoder.finish()]);
  return (await read(buffer, Uint8Array)).filter((_, i) => i % bytesPerRow < size);
}

const answer = { device: adapter.info.device, ...(await compute()), pixels: await render() };
console.log(JSON.stringify({ ...answer, error: (await device.popErrorScope())?.message }));
device.destroy();
delete globalThis.keptAlive;
process.exit(0);
