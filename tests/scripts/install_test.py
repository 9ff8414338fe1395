"""An installed driver works from wherever it is put."""

import json
import os

from lib.drivers import BUILD, ROOT
from support import DriverTest


class InstallTest(DriverTest):
    def check_installation(self, prefix):
        del self.environment["VK_ICD_FILENAMES"], self.environment["VK_DRIVER_FILES"]
        self.assertTrue(list(prefix.glob("share/man/man1/scoria-run.1*")))
        self.assertTrue((prefix / "share/doc/scoria/copyright").is_file())
        self.assertIn("Scoria", self.run_program(prefix / "bin/scoria-run", "vulkaninfo", "--summary").stdout)

        # The loader searches XDG_DATA_DIRS, whose default is /usr/local/share and /usr/share.
        result = self.run_program(BUILD / "tools/scoria-bench", "tiny_dispatch", "-t", "0", "-o", "squares",
                                  XDG_DATA_DIRS=prefix / "share", SCORIA_TIER="jit", LD_DEBUG="files")
        self.assertIn("seconds", json.loads(result.stdout))
        self.assertEqual(list(memoryview((self.folder / "squares").read_bytes()).cast("I")), [n * n for n in range(64)])
        loaded = [os.path.realpath(line.split()[-1]) for line in result.stderr.splitlines() if "calling init:" in line]
        self.assertLessEqual({"libvulkan_scoria.so", "libscoria_jit.so"},
                             {os.path.basename(path) for path in loaded if path.startswith(str(prefix))})

    def test_meson_install(self):
        self.run_program("meson", "install", "-C", BUILD, "--no-rebuild", DESTDIR=self.folder / "staged")
        self.check_installation(next(self.folder.glob("staged/**/bin")).parent.rename(self.folder / "moved"))

    def test_tarball(self):
        self.run_program(ROOT / "tools/package", "--no-build", "--tar", self.folder)
        self.run_program("tar", "xf", next(self.folder.glob("scoria-*.tar.gz")), "--one-top-level=unpacked",
                         "--strip-components=1")
        self.check_installation(self.folder / "unpacked")

    def test_debian_package(self):
        self.run_program(ROOT / "tools/package", "--no-build", "--deb", self.folder)
        package = next(self.folder.glob("scoria_*.deb"))
        depends = self.run_program("dpkg-deb", "--field", package, "Depends").stdout
        self.assertIn("libvulkan1", depends)
        self.assertNotRegex(depends, "llvm|xcb|wayland")
        self.run_program("dpkg-deb", "--extract", package, "root")
        self.check_installation(self.folder / "root/usr")
