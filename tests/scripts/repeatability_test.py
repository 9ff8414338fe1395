"""Whole images and buffers from the benchmark: right by another driver, and the same bits under every setting."""

import hashlib
import json

from lib.drivers import BUILD, SYSTEM_LAVAPIPE
from support import DriverTest

WORKLOADS = ["reduction", "histogram", "mandelbrot", "nbody", "blur", "particles", "matvec_q4", "first_frame",
             "textured", "triangles", "msaa", "draws", "mipmaps"]

SETTINGS = [
    {"SCORIA_TIER": "interp", "SCORIA_THREADS": "2"},
    {"SCORIA_TIER": "quick", "SCORIA_THREADS": "2"},
    {"SCORIA_TIER": "llvm", "SCORIA_THREADS": "1", "SCORIA_CACHE": "off"},
    {"SCORIA_TIER": "llvm", "SCORIA_THREADS": "7", "SCORIA_CACHE": "off", "SCORIA_ISA": "avx2"},
    {"SCORIA_TIER": "auto", "SCORIA_THREADS": "7", "SCORIA_CACHE": "off"},
    {"SCORIA_TIER": "jit", "SCORIA_THREADS": "2"},  # fills the disk cache
    {"SCORIA_TIER": "auto", "SCORIA_THREADS": "1"},  # reads it
]


class RepeatabilityTest(DriverTest):
    def run_frame(self, workload, *options, **variables):
        return self.run_program(BUILD / "tools/scoria-bench", workload, "-t", "0", *options, **variables)

    def test_workloads(self):
        for workload in WORKLOADS:
            with self.subTest(workload):
                self.run_frame(workload, "-o", "reference", VK_ICD_FILENAMES=SYSTEM_LAVAPIPE.manifest,
                               VK_DRIVER_FILES=SYSTEM_LAVAPIPE.manifest)
                digests = {}
                for settings in SETTINGS:
                    result = self.run_frame(workload, "-c", "reference", "-o", "output", **settings)
                    self.assertEqual(json.loads(result.stdout)["difference"], "", settings)
                    self.assertEqual(result.stderr, "", settings)
                    digests[str(settings)] = hashlib.sha1((self.folder / "output").read_bytes()).hexdigest()
                self.assertEqual(len(set(digests.values())), 1, digests)
