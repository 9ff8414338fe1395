"""scoria-run, around the benchmark's program."""

import json
import subprocess

from lib.drivers import BUILD, ROOT
from support import DriverTest

TINY_DISPATCH = [BUILD / "tools/scoria-bench", "tiny_dispatch", "-t", "0"]


class LauncherTest(DriverTest):
    def launch(self, *arguments):
        environment = {name: value for name, value in self.environment.items() if not name.startswith("VK_")}
        return subprocess.run([ROOT / "tools/scoria-run", *arguments], env=environment, cwd=self.folder, text=True,
                              capture_output=True, timeout=600)

    def test_trace_and_profile_agree(self):
        result = self.launch("--trace", "trace.json", "--profile", "--profile-json=profile.json", "--", *TINY_DISPATCH)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("seconds", json.loads(result.stdout))
        self.assertIn("compute", result.stderr)
        events = json.loads((self.folder / "trace.json").read_text())["traceEvents"]
        dispatches = sum(event.get("cat") == "dispatch" for event in events)
        [shader] = json.loads((self.folder / "profile.json").read_text())["shaders"]
        self.assertGreater(dispatches, 0)
        self.assertEqual(shader["commands"], dispatches)
        # Each of 64 invocations stores its square.
        self.assertEqual(shader["totals"]["buffer_stores"], 64 * dispatches)
        self.assertEqual(shader["totals"]["buffer_loads"], 0)

    def test_settings_and_status_reach_through(self):
        result = self.launch("--threads=3", "--timeout", "9", "sh", "-c",
                             "echo $SCORIA_THREADS $SCORIA_TIMEOUT_MS; exit 7")
        self.assertEqual((result.returncode, result.stdout), (7, "3 9\n"))

    def test_an_unwritable_file_is_named_and_the_program_still_runs(self):
        for option in ["--trace", "--profile-json"]:
            with self.subTest(option):
                result = self.launch(option, "no/folder/out.json", *TINY_DISPATCH)
                self.assertEqual(result.returncode, 0)
                self.assertIn("seconds", json.loads(result.stdout))
                self.assertIn("no/folder/out.json", result.stderr)

    def test_mistakes_are_named_before_anything_runs(self):
        (self.folder / "rules").write_text("races:blur.comp\nrace:sum.comp\n")
        for arguments, status, message in [
            (["--check", "races,hazard", "touch", "ran"], 125, 'no check "hazard"'),
            (["--suppress", "rules", "touch", "ran"], 125, 'rules:2: "race:sum.comp"'),
            (["--suppress", "missing", "touch", "ran"], 125, "missing"),
            (["--coverage", "no/folder/out.info", "touch", "ran"], 125, "no/folder/out.info"),
            (["--threads", "many", "touch", "ran"], 125, "--threads"),
            (["--colour", "touch", "ran"], 125, "--colour"),
            ([], 125, "no program"),
            (["no-such-program"], 127, "no-such-program"),
        ]:
            with self.subTest(arguments):
                result = self.launch(*arguments)
                self.assertEqual(result.returncode, status)
                self.assertIn(message, result.stderr)
                self.assertFalse((self.folder / "ran").exists())
