"""Being installed must not harm a program that uses another driver (LDP_DRIVER_1 of the loader's requirements)."""

import re

from lib.drivers import find_driver
from support import DriverTest

LAVAPIPE = find_driver("lavapipe")


class OtherDriverTest(DriverTest):
    def run_vulkaninfo(self, *manifests):
        drivers = ":".join(map(str, manifests))
        return self.run_program("/usr/bin/vulkaninfo", VK_ICD_FILENAMES=drivers, VK_DRIVER_FILES=drivers)

    def lavapipes_section(self, result):
        sections = re.split(r"^GPU\d+:$", result.stdout, flags=re.MULTILINE)[1:]
        return next(re.sub(r"(budget|usage) += .*", "", text).strip() for text in sections if "llvmpipe" in text)

    def test_the_other_driver_reports_the_same_in_either_order(self):
        scoria = self.environment["VK_DRIVER_FILES"]
        alone = self.run_vulkaninfo(LAVAPIPE.manifest)
        for manifests in [(scoria, LAVAPIPE.manifest), (LAVAPIPE.manifest, scoria)]:
            together = self.run_vulkaninfo(*manifests)
            self.assertIn("Scoria", together.stdout)
            self.assertEqual(self.lavapipes_section(together), self.lavapipes_section(alone))
            self.assertNotIn("scoria:", together.stderr)
