"""Which packages the scripts choose, on made-up distributions."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from lib.drivers import ROOT

# Functions of the shell stand in for the package tools. Everything is installed but for what $STATES names.
FAKE_APT = r'''
state() { grep -oP "(^| )\Q$1\E=\K\w+" <<<"$STATES" || echo installed; }
dpkg-query() { [[ $(state "${*: -1}") == installed ]] && echo installed; }
apt-cache() { [[ $(state "$2") == absent ]] && echo "  Candidate: (none)" || echo "  Candidate: 1.0"; }
apt-get() { :; }
sudo() { "$@"; }
env() { echo "${*:6}" >"$RECORD"; }
set -euo pipefail
source tools/lib/common.sh
install_packages build clients
'''


class PackagesTest(unittest.TestCase):
    def install(self, states, status=0):
        """What was installed, and what was said."""
        record = Path(self.enterContext(tempfile.TemporaryDirectory())) / "installed"
        result = subprocess.run(["bash", "-c", FAKE_APT], cwd=ROOT, text=True, capture_output=True,
                                env={**os.environ, "STATES": states, "RECORD": str(record)})
        self.assertEqual(result.returncode, status, result.stderr)
        return record.read_text().split() if record.exists() else [], result.stderr

    def test_nothing_is_missing(self):
        self.assertEqual(self.install(""), ([], ""))

    def test_the_newest_llvm_on_offer_is_taken(self):
        installed, _ = self.install("llvm-22-dev=absent llvm-21-dev=absent llvm-20-dev=offered meson=offered")
        self.assertEqual(installed, ["llvm-20-dev", "meson"])

    def test_all_that_is_lacking_is_named(self):
        installed, said = self.install(" ".join(f"llvm-{n}-dev=absent" for n in range(19, 23)) + " catch2=absent", 1)
        self.assertEqual(installed, [])
        self.assertIn("\n  catch2\n  llvm-22-dev or llvm-21-dev or llvm-20-dev or llvm-19-dev", said)

    def test_an_optional_tool_is_left_out_with_a_message(self):
        installed, said = self.install("gfxreconstruct=absent ffmpeg=offered")
        self.assertEqual(installed, ["ffmpeg"])
        self.assertIn("no gfxreconstruct, so its tests are skipped", said)
