"""The program behind tools/demo."""

import re

from lib.drivers import BUILD
from support import DriverTest


class DemoTest(DriverTest):
    def test_it_writes_a_picture_and_prints_times_and_counters(self):
        result = self.run_program(BUILD / "tools/scoria-demo", "demo.png")
        self.assertEqual(result.stderr, "")
        self.assertEqual((self.folder / "demo.png").read_bytes()[:4], b"\x89PNG")
        times = [float(time) for time in re.findall(r"([\d.]+) ms", result.stdout)]
        self.assertEqual(len(times), 6)
        self.assertGreater(min(times), 0)

        # Seven knots and twelve spheres are drawn twice; the floor and the sky once.
        triangles = 2 * (7 * 192 * 32 * 2 + 12 * 64 * 32 * 2) + 8 * 8 * 2 + 1
        self.assertRegex(result.stdout, rf"triangles +{triangles}\n")
        self.assertRegex(result.stdout, rf"compute shader invocations +{1280 * 720}\n")
        # The material samples its texture once and the shadow map four times.
        samples = int(re.search(r"image_samples +0 +(\d+)", result.stdout)[1])
        self.assertTrue(samples % 5 == 0 and samples > 5 * 1280 * 720 / 2)
