"""The table in docs/extensions.md, against the driver."""

import re

from lib.drivers import ROOT
from support import DriverTest

FROM_THE_LOADER = {"VK_EXT_debug_report", "VK_KHR_portability_enumeration", "VK_LUNARG_direct_driver_loading"}


class ExtensionsTest(DriverTest):
    def test_the_table_lists_what_the_driver_offers(self):
        report = self.run_program("vulkaninfo").stdout
        instance = report.split("Instance Extensions")[1].split("Layers:")[0]
        device = report.split("Device Extensions")[1]
        offered = set(re.findall(r"(VK_\w+) +: extension revision", instance + device)) - FROM_THE_LOADER
        rows = [line for line in (ROOT / "docs/extensions.md").read_text().splitlines() if line.startswith("|")]
        self.assertGreater(len(offered), 100)
        self.assertEqual(sorted(re.findall(r"`(VK_\w+)`", "".join(rows))), sorted(offered))
