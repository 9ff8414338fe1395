"""WebGL 2 in Chromium, through ANGLE."""

import json
import os
import re
from pathlib import Path

from lib.desktop import start_desktop
from support import DriverTest

OFFLINE = ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
           "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]


class ChromiumTest(DriverTest):
    def test_webgl_2_draws_a_texture(self):
        page = Path(__file__).resolve().with_name("webgl.html")
        with start_desktop(64, 64) as desktop:
            result = self.run_program(
                "chromium", "--headless", "--enable-gpu", "--use-angle=vulkan", "--ignore-gpu-blocklist",
                "--disable-gpu-watchdog", *OFFLINE, *(["--no-sandbox"] if os.geteuid() == 0 else []),
                f"--user-data-dir={self.folder}", "--dump-dom", page.as_uri(), DISPLAY=desktop.display)
        found = re.search(r"<pre>(.+)</pre>", result.stdout)
        self.assertTrue(found, result.stderr)
        answer = json.loads(found[1])
        self.assertIn("Scoria", answer["renderer"])
        # In OpenGL a flat varying comes from the last vertex, number 2.
        self.assertEqual(answer["pixels"], [10, 20, 2, 255, 30, 40, 2, 255, 50, 60, 2, 255, 70, 80, 2, 255])
