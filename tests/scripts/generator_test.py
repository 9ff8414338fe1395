"""tools/generate and the comparison of tools/check-headers, on the distribution's registry and headers."""

import re
import unittest
from pathlib import Path

from lib.drivers import ROOT, ToolError
from lib.registry.compare import compare_headers
from lib.registry.header import names_in_header
from lib.registry.main import GENERATED, generate
from lib.registry.table import TABLE, check_table, digest, read_table
from lib.registry.vk_xml import Registry, holds, parse_condition

INCLUDE = Path("/usr/include")
REGISTRY = Registry(Path("/usr/share/vulkan/registry/vk.xml"))
# As if the headers were older than two extensions.
BASELINE = {name for name in names_in_header((INCLUDE / "vulkan/vulkan_core.h").read_text())
            if not re.search("(?i)multi_?draw(_|$|[FPI])|DrawMulti|conditional_?rendering", name)}
ROWS = """VK_EXT_multi_draw = {}
          VK_EXT_conditional_rendering = { lacks = ["inheritedConditionalRendering"] }"""


def generated(rows):
    """The text of each file, by its name."""
    table = read_table(f"[Area]\nVK_VERSION_1_0 = {{}}\nVK_KHR_get_physical_device_properties2 = {{}}\n{rows}")
    check_table(table, REGISTRY, ROOT)
    return {path.name: text for path, text in generate(REGISTRY, table, BASELINE).items()}


class GeneratorTest(unittest.TestCase):
    def test_the_committed_files_are_of_the_present_table(self):
        rows = read_table((ROOT / TABLE).read_text())
        self.assertIn(digest(rows), (ROOT / GENERATED / "meson.build").read_text(), "run tools/generate")

    def test_a_row_yields_the_extensions_commands_features_and_properties(self):
        files = generated(ROWS)
        for name, expected in [
            ("extension_table.h", '{"VK_EXT_conditional_rendering", 2}'),
            ("command_table.h", '{"vkCmdDrawMultiEXT", "vkCmdDrawMultiEXT", 0, "VK_EXT_multi_draw"}'),
            ("command_table.h", '{"vkMapMemory", {-1, -2, -5}}'),
            ("feature_table.h", "ext_conditional_rendering.conditionalRendering), true}"),
            ("feature_table.h", "ext_conditional_rendering.inheritedConditionalRendering), false}"),
            ("extension_properties.h", "void fill_properties(VkPhysicalDeviceMultiDrawPropertiesEXT& properties);"),
            ("meson.build", f"vulkan_patch_version = {REGISTRY.header_version}\n"),
            ("vulkan_additions.h", "#ifndef VK_EXT_multi_draw\n"),
        ]:
            self.assertIn(expected, files[name])

    def test_the_declarations_are_those_of_khronos(self):
        comparison = compare_headers(generated(ROWS)["vulkan_additions.h"], INCLUDE)
        self.assertEqual((comparison.differences, comparison.only_ours), ([], 0))
        self.assertGreater(comparison.compared, 20)

    def test_the_comparison_finds_each_kind_of_difference(self):
        header = generated(ROWS)["vulkan_additions.h"]
        faults = [
            ("uint32_t firstVertex;\n  uint32_t vertexCount;", "uint32_t vertexCount;\n  uint32_t firstVertex;",
             "the offset of VkMultiDrawInfoEXT::firstVertex"),
            ("int32_t vertexOffset;", "int64_t vertexOffset;", "the size of VkMultiDrawIndexedInfoEXT"),
            ("1000392001", "1000392002", "the value of VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_PROPERTIES_EXT"),
            ("INVERTED_BIT_EXT = 0x1", "INVERTED_BIT_EXT = 0x2",
             "the value of VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT"),
            ("uint32_t stride)", "uint64_t stride)", "the type PFN_vkCmdDrawMultiEXT"),
        ]
        for right, wrong, _ in faults:
            header = header.replace(right, wrong)
        self.assertLessEqual({report for _, _, report in faults}, set(compare_headers(header, INCLUDE).differences))

    def test_a_bad_row_is_refused_with_its_reason(self):
        for rows, reason in [
            ("VK_EXT_multi_drew = {}", "not in this registry"),
            ("VK_EXT_multi_draw = { lack = [] }", "a row is"),
            ('VK_EXT_multi_draw = { lacks = ["multiDrew"] }', "has no feature multiDrew"),
            ('VK_EXT_multi_draw = { source = "none.cpp" }', "src/api/none.cpp does not exist"),
            ("VK_EXT_multi_draw = {}\n[Other]\nVK_EXT_multi_draw = {}", "listed twice"),
        ]:
            with self.assertRaisesRegex(ToolError, reason):
                generated(rows)

    def test_and_and_or_bind_alike_from_the_left(self):
        for text, present, expected in [("A,B+C", "A", False), ("A,B+C", "AC", True), ("A,(B+C)", "A", True),
                                        ("(A+B),C", "B", False), ("", "", True)]:
            self.assertEqual(holds(parse_condition(text), set(present)), expected, text)
