"""The script of the GitHub Action, with the files that a runner gives it."""

import functools
import hashlib
import http.server
import subprocess
import tempfile
import threading
from pathlib import Path

from lib.drivers import ROOT
from support import DriverTest


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


class ActionTest(DriverTest):
    @classmethod
    def setUpClass(cls):
        cls.packages = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        subprocess.run([ROOT / "tools/package", "--no-build", "--tar", cls.packages], check=True, capture_output=True)
        cls.tarball = next(cls.packages.glob("*.tar.gz"))

    def install(self, *arguments):
        runner = {name: str(self.folder / name) for name in ["GITHUB_ENV", "GITHUB_PATH", "GITHUB_OUTPUT"]}
        self.environment = {name: value for name, value in self.environment.items() if not name.startswith("VK_")}
        return subprocess.run([ROOT / "tools/action/install.sh", *arguments], text=True, capture_output=True,
                              env={**self.environment, **runner, "RUNNER_TEMP": str(self.folder), "no_proxy": "*"})

    def variables(self, name):
        return dict(line.split("=", 1) for line in (self.folder / name).read_text().splitlines())

    def test_later_steps_get_the_driver_from_a_url(self):
        handler = functools.partial(QuietHandler, directory=self.packages)
        server = self.enterContext(http.server.HTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=server.serve_forever).start()
        self.addCleanup(server.shutdown)
        checksum = hashlib.sha256(self.tarball.read_bytes()).hexdigest()
        result = self.install(f"http://127.0.0.1:{server.server_port}/{self.tarball.name}?token=1", checksum)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

        variables, outputs = self.variables("GITHUB_ENV"), self.variables("GITHUB_OUTPUT")
        self.assertIn("Scoria", self.run_program("vulkaninfo", "--summary", **variables).stdout)
        self.assertTrue(Path((self.folder / "GITHUB_PATH").read_text().strip(), "scoria-run").is_file())
        self.assertEqual(outputs, {"cache": variables["SCORIA_CACHE"], "build": checksum[:16]})
        self.assertTrue(list(Path(outputs["cache"]).rglob("*.code")))

    def test_a_bad_package_is_named_and_changes_nothing(self):
        for arguments, message in [([self.tarball, "0" * 64], "SHA-256 is"), ([self.folder / "none"], "cannot read"),
                                   ([ROOT / "README.md"], "neither a .deb nor a tarball")]:
            with self.subTest(message):
                result = self.install(*arguments)
                self.assertEqual(result.returncode, 1)
                self.assertIn(message, result.stdout)
                self.assertFalse((self.folder / "GITHUB_ENV").exists())
