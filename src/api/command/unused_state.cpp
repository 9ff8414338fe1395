// Commands that VK_EXT_shader_object and VK_EXT_extended_dynamic_state3 bring for the state of extensions that Scoria
// lacks. Programs load and call them all the same. No draw reads that state.

#include "api/registry/entry_point.h"

namespace scoria::api {
namespace {

template <typename Signature>
struct Ignored;

template <typename... Parameters>
struct Ignored<void (*)(Parameters...)> {
  static void set(Parameters... /*values*/) {}
};

#define SCORIA_IGNORED(command) SCORIA_ENTRY(command, Ignored<PFN_##command>::set)

SCORIA_ENTRY_POINTS(SCORIA_IGNORED(vkCmdSetCoverageModulationModeNV),
                    SCORIA_IGNORED(vkCmdSetCoverageModulationTableEnableNV),
                    SCORIA_IGNORED(vkCmdSetCoverageModulationTableNV), SCORIA_IGNORED(vkCmdSetCoverageReductionModeNV),
                    SCORIA_IGNORED(vkCmdSetCoverageToColorEnableNV), SCORIA_IGNORED(vkCmdSetCoverageToColorLocationNV),
                    SCORIA_IGNORED(vkCmdSetRepresentativeFragmentTestEnableNV),
                    SCORIA_IGNORED(vkCmdSetShadingRateImageEnableNV), SCORIA_IGNORED(vkCmdSetViewportSwizzleNV),
                    SCORIA_IGNORED(vkCmdSetViewportWScalingEnableNV))

}  // namespace
}  // namespace scoria::api
