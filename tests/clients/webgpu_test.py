"""WebGPU through Dawn."""

import json
from pathlib import Path

from lib.drivers import BUILD
from support import DriverTest


class WebGpuTest(DriverTest):
    def test_compute_render_and_timestamps(self):
        script = Path(__file__).resolve().with_name("webgpu.mjs")
        answer = json.loads(self.run_program("node", script, BUILD / "clients/node_modules/webgpu").stdout)
        self.assertNotIn("error", answer)
        self.assertEqual(answer["sums"], [n * (n + 1) * (2 * n + 1) // 6 for n in range(64)])
        self.assertEqual(answer["pixels"], [1, 2, 3, 4, 11, 12, 13, 0, 21, 22, 0, 0, 31, 0, 0, 0])
        self.assertTrue(0 < answer["nanoseconds"] < 60e9)
        self.assertIn("scoria", answer["device"].lower())
