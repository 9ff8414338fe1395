"""tools/cts, against a stand-in for deqp-vk."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent


class CtsRunnerTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "driver.json").touch()

    def cts(self, *arguments, expectations=""):
        (self.folder / "expectations.txt").write_text(expectations)
        return subprocess.run(
            [HERE.parents[1] / "tools/cts", HERE / "fake_deqp", "--driver", self.folder / "driver.json", "--output",
             self.folder, "--expectations", self.folder / "expectations.txt", *arguments],
            env={**os.environ, "XDG_CACHE_HOME": str(self.folder)}, capture_output=True, text=True)

    def statuses(self):
        return dict(line.split("\t")[:2] for line in (self.folder / "results.tsv").read_text().splitlines())

    def chosen(self, *arguments):
        return self.cts("--dry-run", *arguments).stdout.split()

    def test_goes_on_after_a_crash_and_a_time_out(self):
        result = self.cts("a", "dEQP-VK.b.*", "--timeout", "2")
        self.assertEqual(result.returncode, 1)
        self.assertEqual(self.statuses(), {
            "a.one.pass": "Pass", "a.one.fail": "Fail", "a.two.crash": "Crash", "a.two.pass": "Pass",
            "b.hang": "Timeout", "b.unsupported": "NotSupported", "b.pass": "Pass"})
        self.assertIn("3 of 6 supported cases pass", result.stdout)
        self.assertEqual((self.folder / "unexpected.txt").read_text().split(), ["a.one.fail", "a.two.crash", "b.hang"])

    def test_only_the_expected_status_is_accepted(self):
        self.assertEqual(self.cts("a.one", expectations="# A reason.\nFail a.*.fail\n").returncode, 0)
        self.assertEqual(self.cts("a.one", expectations="# A reason.\nCrash a.one.fail\n").returncode, 1)

    def test_a_known_failure_that_passes_is_reported(self):
        self.assertEqual(self.cts("b.pass", expectations="# A reason.\nFail b.pass\n").returncode, 1)

    def test_a_known_failure_needs_a_reason(self):
        result = self.cts("a.one", expectations="# A heading.\n\nFail a.one.fail\n")
        self.assertEqual(result.returncode, 2)
        self.assertIn("expectations.txt:3", result.stderr)

    def test_a_listed_case_that_does_not_exist_is_reported(self):
        (self.folder / "list.txt").write_text("dEQP-VK.b.pass\nb.typo\n")
        self.assertEqual(self.cts("--list", self.folder / "list.txt").returncode, 1)
        self.assertEqual(self.statuses(), {"b.pass": "Pass", "b.typo": "Missing"})

    def test_a_sample_depends_on_its_seed_alone(self):
        first = self.chosen("many", "--sample", "10", "--seed", "1")
        self.assertTrue(70 <= len(first) <= 130)
        self.assertEqual(first, self.chosen("--exclude", "?", "--sample", "10", "--seed", "1"))
        self.assertLess(len(set(first) & set(self.chosen("many", "--sample", "10", "--seed", "2"))), 25)

    def test_shards_cover_each_case_once(self):
        shards = [case for part in ["1/3", "2/3", "3/3"] for case in self.chosen("many", "--shard", part)]
        self.assertEqual(sorted(shards), sorted(f"many.pass{number}" for number in range(1000)))

    def test_parallel_jobs_run_every_case(self):
        self.assertIn("1000 of 1000 supported", self.cts("many", "--jobs", "2").stdout)
