"""What the tests written in Python share."""

import json
import os
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from lib.drivers import find_driver


def needs_program(name, package):
    """Skips tests whose program some distributions lack."""
    return unittest.skipUnless(shutil.which(name), f"{name} is missing; it is in the package {package}")


class DriverTest(unittest.TestCase):
    """Runs programs on the driver in the build tree, or on the one that SCORIA_TEST_DRIVER names."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = {**find_driver(os.environ.get("SCORIA_TEST_DRIVER", "scoria")).environment(),
                            "XDG_CACHE_HOME": str(self.folder), "XDG_RUNTIME_DIR": str(self.folder)}
        for name in ["DISPLAY", "WAYLAND_DISPLAY"]:
            self.environment.pop(name, None)

    def run_program(self, *command, **variables):
        result = subprocess.run(command, env={**self.environment, **variables}, cwd=self.folder, text=True,
                                stdin=subprocess.DEVNULL, capture_output=True, errors="replace", timeout=1200)
        self.assertEqual(result.returncode, 0, f"{command}\n{result.stdout[-3000:]}\n{result.stderr[-3000:]}")
        return result

    def start_program(self, *command, **variables):
        process = self.enterContext(subprocess.Popen(command, env={**self.environment, **variables}, cwd=self.folder))
        self.addCleanup(process.kill)
        return process

    def wait_for(self, process, observe):
        """The first true value that `observe` gives while the process runs."""
        deadline = time.monotonic() + 120
        while not (observation := observe()):
            self.assertIsNone(process.poll(), "the program ended")
            self.assertLess(time.monotonic(), deadline, "the program did not get that far")
            time.sleep(0.1)
        return observation

    def trace_work(self):
        self.environment["SCORIA_TRACE"] = str(self.folder / "trace-%p.json")

    def assert_scoria_did(self, kind_of_work):
        """After trace_work(). Only Scoria writes that trace, so this also shows which driver ran."""
        lines = [line.strip(", ") for path in self.folder.glob("trace-*") for line in path.read_text().splitlines()]
        # Line by line, as the program may still be writing.
        events = [json.JSONDecoder().raw_decode(line)[0] for line in lines if line[:1] + line[-1:] == "{}"]
        self.assertIn(kind_of_work, {event.get("cat") for event in events})
