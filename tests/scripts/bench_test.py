"""How the benchmark chooses its drivers, and what it makes of workloads that need features."""

import json
import os
import subprocess
import unittest
from pathlib import Path

from lib.bench.features import compare_features, format_baseline_costs
from lib.bench.measure import PROGRAM, Bench, Result, Workload
from lib.drivers import ROOT, SCORIA, SWIFTSHADER, SYSTEM_LAVAPIPE
from support import DriverTest

WORKLOADS = [Workload("fancy", "features", "", False, False, "plain"), Workload("plain", "features", "", False, True),
             Workload("usual", "compute", "", False, True)]


class ScriptedBench(Bench):
    """Answers from a table of results by workload and driver."""

    def __init__(self, results):
        super().__init__(Path(), 1, 0, False)
        self.results = results

    def compare(self, runs):
        return [self.results[run.workload, run.driver] for run in runs]


class FeaturesTest(unittest.TestCase):
    def test_a_peer_without_the_feature_is_left_out(self):
        bench = ScriptedBench({("fancy", SCORIA): Result(2), ("fancy", SYSTEM_LAVAPIPE): Result(10),
                               ("fancy", SWIFTSHADER): Result(unsupported="meshShader")})
        comparisons = compare_features(bench, [SCORIA, SYSTEM_LAVAPIPE, SWIFTSHADER], WORKLOADS)
        self.assertEqual([(each.name, each.speedup) for each in comparisons], [("fancy", 5)])
        self.assertEqual(bench.problems, [])

    def test_scoria_must_have_the_feature(self):
        bench = ScriptedBench({("fancy", SCORIA): Result(unsupported="meshShader")})
        compare_features(bench, [SCORIA], WORKLOADS)
        self.assertEqual(bench.problems, ["fancy: Scoria lacks meshShader"])

    def test_the_cost_is_over_the_baseline(self):
        bench = ScriptedBench({("fancy", SCORIA): Result(7, least_seconds=5),
                               ("plain", SCORIA): Result(4, least_seconds=4)})
        self.assertRegex(format_baseline_costs(bench, WORKLOADS), r"fancy +\| +plain +\| +4.00 s +\| +1.25x")


class DriversTest(DriverTest):
    def test_the_program_names_what_a_driver_lacks(self):
        result = self.run_program(PROGRAM, "draws_with_checkpoints", VK_ICD_FILENAMES=SYSTEM_LAVAPIPE.manifest,
                                  VK_DRIVER_FILES=SYSTEM_LAVAPIPE.manifest)
        self.assertEqual(json.loads(result.stdout), {"unsupported": "VK_NV_device_diagnostic_checkpoints"})

    def test_the_old_lavapipe_does_not_stand_in_for_the_current_one(self):
        (self.folder / "tools").symlink_to(PROGRAM.parent)
        result = subprocess.run([ROOT / "tools/bench", "--no-build", "--drivers", "lavapipe"], text=True,
                                env={**os.environ, "SCORIA_BUILD": str(self.folder)}, capture_output=True)
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("the current lavapipe is missing", result.stderr)
