# The demo's and the benchmark's shaders, each compiled to NAME.spv in this folder of the build tree.
compile_glsl = [find_program('glslangValidator'), '--quiet', '--target-env', 'vulkan1.2', '-o', '@OUTPUT@', '@INPUT@']
shader_headers = files('compute/row_sum.glsl', 'compute/radix.glsl', 'engine/lighting.glsl', 'scene/frame.glsl')
shader_headers += files('meshlets/meshlets.glsl')
shader_headers += files('rays/ray_image.glsl', 'rays/trace.glsl', 'rays/path.glsl')
shader_headers += files('scene/surface.glsl', 'scene/world.glsl')

shaders = []
foreach source : [
  'compute/blur.comp',
  'compute/heat.comp',
  'compute/histogram.comp',
  'compute/mandelbrot.comp',
  'compute/matmul.comp',
  'compute/matvec_f16.comp',
  'compute/matvec_q4.comp',
  'compute/nbody.comp',
  'compute/particles.comp',
  'compute/radix_count.comp',
  'compute/radix_scan.comp',
  'compute/radix_scatter.comp',
  'compute/reduction.comp',
  'compute/relax.comp',
  'compute/saxpy.comp',
  'compute/scan.comp',
  'compute/tiny.comp',
  'compute/transform.comp',
  'engine/albedo.frag',
  'engine/bindless.frag',
  'engine/bokeh.frag',
  'engine/deferred_lights.frag',
  'engine/gaussian.frag',
  'engine/gbuffer.frag',
  'engine/generate_draws.comp',
  'engine/prop.vert',
  'engine/skinned.vert',
  'engine/tone_map.frag',
  'engine/uber.frag',
  'engine/widget.frag',
  'engine/widget.vert',
  'graphics/layer.frag',
  'graphics/mesh.vert',
  'graphics/raymarch.frag',
  'graphics/shaded.frag',
  'graphics/textured.frag',
  'meshlets/cull.task',
  'meshlets/meshlet.mesh',
  'rays/path.rchit',
  'rays/path.rgen',
  'rays/path.rmiss',
  'rays/path_shadow.rmiss',
  'rays/trace.comp',
  'rays/trace.rchit',
  'rays/trace.rgen',
  'rays/trace.rmiss',
  'scene/finish.comp',
  'scene/fullscreen.vert',
  'scene/object.vert',
  'scene/shadow.vert',
  'scene/sky.frag',
]
  shaders += custom_target(input: source, output: '@PLAINNAME@.spv', command: compile_glsl, depend_files: shader_headers)
endforeach

foreach variant : range(20)
  shaders += custom_target(input: 'scene/material.frag', output: f'material@variant@.frag.spv',
    command: [compile_glsl, f'-DVARIANT=@variant@'],
    depend_files: shader_headers)
endforeach

compile_spirv_16 = [compile_glsl, '--target-env', 'spirv1.6']
matrix_header = files('matrices/matrices.glsl')
foreach name, definitions : {'f16': ['-DFACTOR=float16_t', '-DSUM=float', '-DOPERANDS=0'],
                             'i8': ['-DFACTOR=int8_t', '-DSUM=int', '-DOPERANDS=15']}
  shaders += custom_target(input: 'matrices/product.comp', output: f'product_@name@.comp.spv',
    command: [compile_spirv_16, definitions],
    depend_files: matrix_header)
endforeach
shaders += custom_target(input: 'matrices/tensor_product.comp', output: '@PLAINNAME@.spv', command: compile_spirv_16,
  depend_files: matrix_header)
# For the tests.
configure_file(input: matrix_header, output: 'matrices.glsl', copy: true)
shader_files = declare_dependency(sources: shaders)
