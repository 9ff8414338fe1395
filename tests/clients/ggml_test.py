"""ggml's Vulkan back end against its CPU back end."""

import json
import sys

from lib.ggml import TYPES
from support import DriverTest


class GgmlTest(DriverTest):
    def check(self, operations, tolerance):
        output = self.run_program(sys.executable, "-m", "lib.ggml", *operations).stdout
        results = [json.loads(line) for line in output.splitlines()]
        self.assertEqual([result["operation"] for result in results if result["error"] < tolerance], operations, output)
        self.assertIn("Scoria", results[0]["device"])

    def test_matrix_products(self):
        # One column, a few and many take different shaders. The CPU back end rounds the second factor to 8 bits.
        self.check([f"{kind}:{shape}" for kind in TYPES for shape in ["70x1x512", "33x4x256", "100x70x512"]], 5e-4)

    def test_softmax_and_rms_norm(self):
        self.check([f"{kind}:{shape}" for kind in ["soft_max", "rms_norm"] for shape in ["33x5", "4096x3"]], 1e-7)
