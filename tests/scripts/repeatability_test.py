"""Whole images and buffers from the benchmark: right by another driver, and the same bits under every setting."""

import hashlib
import json

from lib.drivers import BUILD, SYSTEM_LAVAPIPE
from support import DriverTest

WORKLOADS = ["reduction", "histogram", "mandelbrot", "nbody", "blur", "particles", "matvec_q4", "first_frame",
             "textured", "triangles", "msaa", "draws", "mipmaps"]

# Each with the workload that finds its hits by brute force, as the distribution's lavapipe traces no rays.
RAY_WORKLOADS = {"refit": "primary_reference", "shadow_pipeline": "shadow_reference",
                 "bounce_query": "bounce_reference", "bounce_pipeline": "bounce_reference"}
SMALL_SCENE = ["-n", "4000", "-w", "64"]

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

    def check_every_setting(self, workload, *options):
        digests = {}
        for settings in SETTINGS:
            result = self.run_frame(workload, *options, "-c", "reference", "-o", "output", **settings)
            self.assertEqual(json.loads(result.stdout)["difference"], "", settings)
            self.assertEqual(result.stderr, "", settings)
            digests[str(settings)] = hashlib.sha1((self.folder / "output").read_bytes()).hexdigest()
        self.assertEqual(len(set(digests.values())), 1, digests)

    def test_workloads(self):
        for workload in WORKLOADS:
            with self.subTest(workload):
                self.run_frame(workload, "-o", "reference", VK_ICD_FILENAMES=SYSTEM_LAVAPIPE.manifest,
                               VK_DRIVER_FILES=SYSTEM_LAVAPIPE.manifest)
                self.check_every_setting(workload)

    def test_rays(self):
        for workload, reference in RAY_WORKLOADS.items():
            with self.subTest(workload):
                self.run_frame(reference, *SMALL_SCENE, "-o", "reference")
                self.check_every_setting(workload, *SMALL_SCENE)
