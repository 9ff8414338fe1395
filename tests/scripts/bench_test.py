"""How the benchmark chooses its drivers, and what it makes of workloads that need features."""

import json
import os
import struct
import subprocess
import unittest
from pathlib import Path
from unittest import mock

from lib.bench import rays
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


class RayBench(Bench):
    """Each tracer takes its own time for 1,000 rays, and half of that in the smaller scene."""

    def __init__(self, seconds):
        super().__init__(Path(), 1, 0, False)
        self.tracer_seconds = seconds

    def compare(self, runs):
        return [Result(self.tracer_seconds[run.driver] / (2 if "-n" in run.options else 1), facts={"rays": "1000"})
                if run.driver in self.tracer_seconds else Result(unsupported="rayQuery") for run in runs]


@mock.patch.object(rays, "EMBREE_PROGRAM", PROGRAM)
class RaysTest(unittest.TestCase):
    WORKLOADS = [Workload("shadow_query", "rays", "", False, False), *WORKLOADS]

    def test_the_tables_give_the_speed_up_the_share_and_the_growth(self):
        bench = RayBench({SCORIA: 0.0004, SYSTEM_LAVAPIPE: 0.004, rays.EMBREE: 0.0001})
        comparisons, tables = rays.compare_rays(bench, [SCORIA, SYSTEM_LAVAPIPE, SWIFTSHADER], self.WORKLOADS)
        self.assertEqual([(each.name, each.speedup) for each in comparisons], [("shadow_query", 10)])
        self.assertRegex(tables, r"shadow_query .*\| +2.50 +\| +10.00 +\| +25%")
        self.assertRegex(tables, r"shadow, ns a ray +\| +Scoria +\| +200.0 +\| +400.0 +\| +2.00x")
        self.assertEqual(bench.problems, [])

    def test_scoria_must_trace_rays(self):
        bench = RayBench({rays.EMBREE: 1})
        rays.compare_rays(bench, [SCORIA], self.WORKLOADS)
        self.assertEqual(bench.problems, ["shadow_query: Scoria lacks rayQuery"])


class HitsTest(DriverTest):
    def difference(self, *options):
        result = self.run_program(PROGRAM, "primary_reference", "-t", "0", "-n", "2000", "-w", "16", *options)
        return json.loads(result.stdout)["difference"]

    def test_every_part_of_a_hit_is_compared(self):
        self.difference("-o", "right")
        self.assertEqual(self.difference("-c", "right"), "")
        hits = [list(hit) for hit in struct.iter_unpack("fIIHH", (self.folder / "right").read_bytes())]
        hits[-1][0] += 0.01
        for part, change in [(1, 1), (2, 1), (3, 1024), (4, 1024)]:
            hits[-1 - part][part] ^= change
        (self.folder / "wrong").write_bytes(b"".join(struct.pack("fIIHH", *hit) for hit in hits))
        self.assertEqual(self.difference("-c", "wrong"), "5 of 144 hits differ")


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
