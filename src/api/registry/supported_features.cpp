// The one place that says which features Scoria has. List only what works.

#include "api/registry/features.h"

namespace scoria::api {
namespace {

constexpr VkPhysicalDeviceFeatures kCoreFeatures = {
    .robustBufferAccess = VK_TRUE,
    .fullDrawIndexUint32 = VK_TRUE,
    .imageCubeArray = VK_TRUE,
    .independentBlend = VK_TRUE,
    .geometryShader = VK_TRUE,
    .tessellationShader = VK_TRUE,
    .sampleRateShading = VK_TRUE,
    .dualSrcBlend = VK_TRUE,
    .logicOp = VK_TRUE,
    .multiDrawIndirect = VK_TRUE,
    .drawIndirectFirstInstance = VK_TRUE,
    .depthClamp = VK_TRUE,
    .depthBiasClamp = VK_TRUE,
    .fillModeNonSolid = VK_TRUE,
    .depthBounds = VK_TRUE,
    .wideLines = VK_TRUE,
    .largePoints = VK_TRUE,
    .alphaToOne = VK_TRUE,
    .multiViewport = VK_TRUE,
    .samplerAnisotropy = VK_TRUE,
    .textureCompressionETC2 = VK_TRUE,
    .textureCompressionASTC_LDR = VK_TRUE,
    .textureCompressionBC = VK_TRUE,
    .occlusionQueryPrecise = VK_TRUE,
    .pipelineStatisticsQuery = VK_TRUE,
    .vertexPipelineStoresAndAtomics = VK_TRUE,
    .fragmentStoresAndAtomics = VK_TRUE,
    .shaderTessellationAndGeometryPointSize = VK_TRUE,
    .shaderImageGatherExtended = VK_TRUE,
    .shaderStorageImageExtendedFormats = VK_TRUE,
    .shaderStorageImageMultisample = VK_TRUE,
    .shaderStorageImageReadWithoutFormat = VK_TRUE,
    .shaderStorageImageWriteWithoutFormat = VK_TRUE,
    .shaderUniformBufferArrayDynamicIndexing = VK_TRUE,
    .shaderSampledImageArrayDynamicIndexing = VK_TRUE,
    .shaderStorageBufferArrayDynamicIndexing = VK_TRUE,
    .shaderStorageImageArrayDynamicIndexing = VK_TRUE,
    .shaderClipDistance = VK_TRUE,
    .shaderCullDistance = VK_TRUE,
    .shaderFloat64 = VK_TRUE,
    .shaderInt64 = VK_TRUE,
    .shaderInt16 = VK_TRUE,
    .shaderResourceMinLod = VK_TRUE,
    .variableMultisampleRate = VK_TRUE,
    .inheritedQueries = VK_TRUE,
};

constexpr VkPhysicalDeviceVulkan11Features kVulkan11Features = {
    .storageBuffer16BitAccess = VK_TRUE,
    .uniformAndStorageBuffer16BitAccess = VK_TRUE,
    .storagePushConstant16 = VK_TRUE,
    .storageInputOutput16 = VK_TRUE,
    .multiview = VK_TRUE,
    .multiviewGeometryShader = VK_TRUE,
    .multiviewTessellationShader = VK_TRUE,
    .variablePointersStorageBuffer = VK_TRUE,
    .variablePointers = VK_TRUE,
    .samplerYcbcrConversion = VK_TRUE,
    .shaderDrawParameters = VK_TRUE,
};

constexpr VkPhysicalDeviceVulkan12Features kVulkan12Features = {
    .samplerMirrorClampToEdge = VK_TRUE,
    .drawIndirectCount = VK_TRUE,
    .storageBuffer8BitAccess = VK_TRUE,
    .uniformAndStorageBuffer8BitAccess = VK_TRUE,
    .storagePushConstant8 = VK_TRUE,
    .shaderBufferInt64Atomics = VK_TRUE,
    .shaderSharedInt64Atomics = VK_TRUE,
    .shaderFloat16 = VK_TRUE,
    .shaderInt8 = VK_TRUE,
    .descriptorIndexing = VK_TRUE,
    .shaderInputAttachmentArrayDynamicIndexing = VK_TRUE,
    .shaderUniformTexelBufferArrayDynamicIndexing = VK_TRUE,
    .shaderStorageTexelBufferArrayDynamicIndexing = VK_TRUE,
    .shaderUniformBufferArrayNonUniformIndexing = VK_TRUE,
    .shaderSampledImageArrayNonUniformIndexing = VK_TRUE,
    .shaderStorageBufferArrayNonUniformIndexing = VK_TRUE,
    .shaderStorageImageArrayNonUniformIndexing = VK_TRUE,
    .shaderInputAttachmentArrayNonUniformIndexing = VK_TRUE,
    .shaderUniformTexelBufferArrayNonUniformIndexing = VK_TRUE,
    .shaderStorageTexelBufferArrayNonUniformIndexing = VK_TRUE,
    .descriptorBindingUniformBufferUpdateAfterBind = VK_TRUE,
    .descriptorBindingSampledImageUpdateAfterBind = VK_TRUE,
    .descriptorBindingStorageImageUpdateAfterBind = VK_TRUE,
    .descriptorBindingStorageBufferUpdateAfterBind = VK_TRUE,
    .descriptorBindingUniformTexelBufferUpdateAfterBind = VK_TRUE,
    .descriptorBindingStorageTexelBufferUpdateAfterBind = VK_TRUE,
    .descriptorBindingUpdateUnusedWhilePending = VK_TRUE,
    .descriptorBindingPartiallyBound = VK_TRUE,
    .descriptorBindingVariableDescriptorCount = VK_TRUE,
    .runtimeDescriptorArray = VK_TRUE,
    .samplerFilterMinmax = VK_TRUE,
    .scalarBlockLayout = VK_TRUE,
    .imagelessFramebuffer = VK_TRUE,
    .uniformBufferStandardLayout = VK_TRUE,
    .shaderSubgroupExtendedTypes = VK_TRUE,
    .separateDepthStencilLayouts = VK_TRUE,
    .hostQueryReset = VK_TRUE,
    .timelineSemaphore = VK_TRUE,
    .bufferDeviceAddress = VK_TRUE,
    .vulkanMemoryModel = VK_TRUE,
    .vulkanMemoryModelDeviceScope = VK_TRUE,
    .vulkanMemoryModelAvailabilityVisibilityChains = VK_TRUE,
    .shaderOutputViewportIndex = VK_TRUE,
    .shaderOutputLayer = VK_TRUE,
    .subgroupBroadcastDynamicId = VK_TRUE,
};

constexpr VkPhysicalDeviceVulkan13Features kVulkan13Features = {
    .robustImageAccess = VK_TRUE,
    .inlineUniformBlock = VK_TRUE,
    .descriptorBindingInlineUniformBlockUpdateAfterBind = VK_TRUE,
    .pipelineCreationCacheControl = VK_TRUE,
    .privateData = VK_TRUE,
    .shaderDemoteToHelperInvocation = VK_TRUE,
    .shaderTerminateInvocation = VK_TRUE,
    .subgroupSizeControl = VK_TRUE,
    .computeFullSubgroups = VK_TRUE,
    .synchronization2 = VK_TRUE,
    .shaderZeroInitializeWorkgroupMemory = VK_TRUE,
    .dynamicRendering = VK_TRUE,
    .shaderIntegerDotProduct = VK_TRUE,
    .maintenance4 = VK_TRUE,
};

constexpr VkPhysicalDeviceVulkan14Features kVulkan14Features = {
    .globalPriorityQuery = VK_TRUE,
    .shaderSubgroupRotate = VK_TRUE,
    .shaderSubgroupRotateClustered = VK_TRUE,
    .shaderFloatControls2 = VK_TRUE,
    .shaderExpectAssume = VK_TRUE,
    .rectangularLines = VK_TRUE,
    .bresenhamLines = VK_TRUE,
    .smoothLines = VK_TRUE,
    .stippledRectangularLines = VK_TRUE,
    .stippledBresenhamLines = VK_TRUE,
    .stippledSmoothLines = VK_TRUE,
    .vertexAttributeInstanceRateDivisor = VK_TRUE,
    .vertexAttributeInstanceRateZeroDivisor = VK_TRUE,
    .indexTypeUint8 = VK_TRUE,
    .dynamicRenderingLocalRead = VK_TRUE,
    .maintenance5 = VK_TRUE,
    .maintenance6 = VK_TRUE,
    .pipelineRobustness = VK_TRUE,
    .hostImageCopy = VK_TRUE,
    .pushDescriptor = VK_TRUE,
};

void add_diagnostic_features(Features& features) {
  features.executable_properties.pipelineExecutableInfo = VK_TRUE;
  features.fault.deviceFault = VK_TRUE;
  features.fault_ext.deviceFault = VK_TRUE;
  features.instrumentation.shaderInstrumentation = VK_TRUE;
  features.performance_query = {.performanceCounterQueryPools = VK_TRUE,
                                .performanceCounterMultipleQueryPools = VK_TRUE};
  features.shader_clock = {.shaderSubgroupClock = VK_TRUE, .shaderDeviceClock = VK_TRUE};
}

void add_resource_features(Features& features) {
  features.descriptor_buffer = {.descriptorBuffer = VK_TRUE,
                                .descriptorBufferImageLayoutIgnored = VK_TRUE,
                                .descriptorBufferPushDescriptors = VK_TRUE};
  features.maintenance7.maintenance7 = VK_TRUE;
  features.maintenance8.maintenance8 = VK_TRUE;
  features.maintenance9.maintenance9 = VK_TRUE;
  features.memory_priority.memoryPriority = VK_TRUE;
  features.mutable_descriptor_type.mutableDescriptorType = VK_TRUE;
  features.nested_command_buffer = {.nestedCommandBuffer = VK_TRUE,
                                    .nestedCommandBufferRendering = VK_TRUE,
                                    .nestedCommandBufferSimultaneousUse = VK_TRUE};
  features.pageable_memory.pageableDeviceLocalMemory = VK_TRUE;
  features.robustness2 = {.robustBufferAccess2 = VK_TRUE, .robustImageAccess2 = VK_TRUE, .nullDescriptor = VK_TRUE};
  features.synchronized_queues.internallySynchronizedQueues = VK_TRUE;
  features.zero_initialize_memory.zeroInitializeDeviceMemory = VK_TRUE;
}

void add_presentation_features(Features& features) {
  features.present_id.presentId = VK_TRUE;
  features.present_wait.presentWait = VK_TRUE;
  features.swapchain_maintenance1.swapchainMaintenance1 = VK_TRUE;
}

void add_image_features(Features& features) {
  features.border_color_swizzle = {.borderColorSwizzle = VK_TRUE, .borderColorSwizzleFromImage = VK_TRUE};
  features.custom_border_color = {.customBorderColors = VK_TRUE, .customBorderColorWithoutFormat = VK_TRUE};
  features.formats_4444 = {.formatA4R4G4B4 = VK_TRUE, .formatA4B4G4R4 = VK_TRUE};
  features.non_seamless_cube_map.nonSeamlessCubeMap = VK_TRUE;
  features.texel_buffer_alignment.texelBufferAlignment = VK_TRUE;
  features.unified_image_layouts.unifiedImageLayouts = VK_TRUE;
  features.view_2d_of_3d = {.image2DViewOf3D = VK_TRUE, .sampler2DViewOf3D = VK_TRUE};
  features.view_min_lod.minLod = VK_TRUE;
  features.ycbcr_2plane_444.ycbcr2plane444Formats = VK_TRUE;
  features.ycbcr_image_arrays.ycbcrImageArrays = VK_TRUE;
}

void add_rendering_features(Features& features) {
  features.advanced_blend.advancedBlendCoherentOperations = VK_TRUE;
  features.color_write_enable.colorWriteEnable = VK_TRUE;
  features.depth_bias_control = {.depthBiasControl = VK_TRUE,
                                 .leastRepresentableValueForceUnormRepresentation = VK_TRUE,
                                 .floatRepresentation = VK_TRUE};
  features.depth_clamp_control.depthClampControl = VK_TRUE;
  features.depth_clamp_zero_one.depthClampZeroOne = VK_TRUE;
  features.render_to_single_sampled.multisampledRenderToSingleSampled = VK_TRUE;
  features.feedback_loop_dynamic_state.attachmentFeedbackLoopDynamicState = VK_TRUE;
  features.feedback_loop_layout.attachmentFeedbackLoopLayout = VK_TRUE;
  features.rasterization_order = {.rasterizationOrderColorAttachmentAccess = VK_TRUE,
                                  .rasterizationOrderDepthAttachmentAccess = VK_TRUE,
                                  .rasterizationOrderStencilAttachmentAccess = VK_TRUE};
  features.unused_attachments.dynamicRenderingUnusedAttachments = VK_TRUE;
}

void add_shader_features(Features& features) {
  features.atomic_float = {
      .shaderBufferFloat32Atomics = VK_TRUE,
      .shaderBufferFloat32AtomicAdd = VK_TRUE,
      .shaderBufferFloat64Atomics = VK_TRUE,
      .shaderBufferFloat64AtomicAdd = VK_TRUE,
      .shaderSharedFloat32Atomics = VK_TRUE,
      .shaderSharedFloat32AtomicAdd = VK_TRUE,
      .shaderSharedFloat64Atomics = VK_TRUE,
      .shaderSharedFloat64AtomicAdd = VK_TRUE,
      .shaderImageFloat32Atomics = VK_TRUE,
      .shaderImageFloat32AtomicAdd = VK_TRUE,
  };
  features.atomic_float2 = {
      .shaderBufferFloat32AtomicMinMax = VK_TRUE,
      .shaderBufferFloat64AtomicMinMax = VK_TRUE,
      .shaderSharedFloat32AtomicMinMax = VK_TRUE,
      .shaderSharedFloat64AtomicMinMax = VK_TRUE,
      .shaderImageFloat32AtomicMinMax = VK_TRUE,
  };
  features.compute_derivatives = {.computeDerivativeGroupQuads = VK_TRUE, .computeDerivativeGroupLinear = VK_TRUE};
  features.explicit_workgroup_layout = {
      .workgroupMemoryExplicitLayout = VK_TRUE,
      .workgroupMemoryExplicitLayoutScalarBlockLayout = VK_TRUE,
      .workgroupMemoryExplicitLayout8BitAccess = VK_TRUE,
      .workgroupMemoryExplicitLayout16BitAccess = VK_TRUE,
  };
  features.image_atomic_int64.shaderImageInt64Atomics = VK_TRUE;
  features.maximal_reconvergence.shaderMaximalReconvergence = VK_TRUE;
  features.quad_control.shaderQuadControl = VK_TRUE;
  features.relaxed_extended_instruction.shaderRelaxedExtendedInstruction = VK_TRUE;
  features.replicated_composites.shaderReplicatedComposites = VK_TRUE;
  features.uniform_control_flow.shaderSubgroupUniformControlFlow = VK_TRUE;
}

void add_geometry_features(Features& features) {
  features.depth_clip_control.depthClipControl = VK_TRUE;
  features.depth_clip_enable.depthClipEnable = VK_TRUE;
  features.legacy_vertex_attributes.legacyVertexAttributes = VK_TRUE;
  features.list_restart = {.primitiveTopologyListRestart = VK_TRUE, .primitiveTopologyPatchListRestart = VK_TRUE};
  features.multi_draw.multiDraw = VK_TRUE;
  features.primitives_generated_query = {
      .primitivesGeneratedQuery = VK_TRUE,
      .primitivesGeneratedQueryWithRasterizerDiscard = VK_TRUE,
      .primitivesGeneratedQueryWithNonZeroStreams = VK_TRUE,
  };
  features.provoking_vertex = {.provokingVertexLast = VK_TRUE, .transformFeedbackPreservesProvokingVertex = VK_TRUE};
  features.transform_feedback = {.transformFeedback = VK_TRUE, .geometryStreams = VK_TRUE};
}

void add_pipeline_features(Features& features) {
  features.dynamic_state3 = {
      .extendedDynamicState3TessellationDomainOrigin = VK_TRUE,
      .extendedDynamicState3DepthClampEnable = VK_TRUE,
      .extendedDynamicState3PolygonMode = VK_TRUE,
      .extendedDynamicState3RasterizationSamples = VK_TRUE,
      .extendedDynamicState3SampleMask = VK_TRUE,
      .extendedDynamicState3AlphaToCoverageEnable = VK_TRUE,
      .extendedDynamicState3AlphaToOneEnable = VK_TRUE,
      .extendedDynamicState3LogicOpEnable = VK_TRUE,
      .extendedDynamicState3ColorBlendEnable = VK_TRUE,
      .extendedDynamicState3ColorBlendEquation = VK_TRUE,
      .extendedDynamicState3ColorWriteMask = VK_TRUE,
      .extendedDynamicState3RasterizationStream = VK_TRUE,
      .extendedDynamicState3DepthClipEnable = VK_TRUE,
      .extendedDynamicState3SampleLocationsEnable = VK_TRUE,
      .extendedDynamicState3ColorBlendAdvanced = VK_TRUE,
      .extendedDynamicState3ProvokingVertexMode = VK_TRUE,
      .extendedDynamicState3LineRasterizationMode = VK_TRUE,
      .extendedDynamicState3LineStippleEnable = VK_TRUE,
      .extendedDynamicState3DepthClipNegativeOneToOne = VK_TRUE,
  };
  features.dynamic_vertex_input.vertexInputDynamicState = VK_TRUE;
  features.pipeline_library.graphicsPipelineLibrary = VK_TRUE;
  features.shader_object.shaderObject = VK_TRUE;
}

void add_graphics_features(Features& features) {
  features.conditional_rendering = {.conditionalRendering = VK_TRUE, .inheritedConditionalRendering = VK_TRUE};
  features.dynamic_state.extendedDynamicState = VK_TRUE;
  features.dynamic_state2 = {
      .extendedDynamicState2 = VK_TRUE,
      .extendedDynamicState2LogicOp = VK_TRUE,
      .extendedDynamicState2PatchControlPoints = VK_TRUE,
  };
}

}  // namespace

Features supported_features() {
  Features features{kCoreFeatures, kVulkan11Features, kVulkan12Features, kVulkan13Features, kVulkan14Features};
  add_diagnostic_features(features);
  add_resource_features(features);
  add_presentation_features(features);
  add_image_features(features);
  add_rendering_features(features);
  add_shader_features(features);
  add_geometry_features(features);
  add_pipeline_features(features);
  add_graphics_features(features);
  return features;
}

}  // namespace scoria::api
