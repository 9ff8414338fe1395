"""scoria-run --doctor, on an installation that is whole and on ones that are not."""

import subprocess

from lib.drivers import BUILD
from support import DriverTest


class DoctorTest(DriverTest):
    def setUp(self):
        super().setUp()
        # What a build tree has, as links that a test can take away.
        self.launcher = self.folder / "src/launcher/scoria-run"
        self.launcher.parent.mkdir(parents=True)
        self.icd = self.folder / "icd"
        self.icd.mkdir()
        self.run_program("cp", BUILD / "src/launcher/scoria-run", self.launcher)
        self.run_program("cp", BUILD / "icd/libvulkan_scoria.so", self.icd)
        (self.icd / "libscoria_jit.so").symlink_to(BUILD / "icd/libscoria_jit.so")
        manifest = (BUILD / "icd/scoria_icd.json").read_text()
        (self.icd / "scoria_icd.json").write_text(manifest.replace(str(BUILD / "icd"), str(self.icd)))

    def examine(self, status, **variables):
        none = str(self.folder / "none.json")
        result = subprocess.run([self.launcher, "--doctor"], text=True, capture_output=True, timeout=600,
                                env={**self.environment, "VK_ICD_FILENAMES": none, "VK_DRIVER_FILES": none,
                                     "SCORIA_CACHE": str(self.folder / "cache"), **variables})
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result.stdout

    def test_all_is_well(self):
        self.assertRegex(self.examine(0), r"^Loader +\S*libvulkan.so.1, Vulkan 1\..*\n"
                                          r"Without scoria-run +no device\n"
                                          r"With scoria-run +Scoria.*icd/scoria_icd.json\n"
                                          r"JIT +works\n"
                                          r"Shader cache +works, in .*/cache\n$")

    def test_settings_that_leave_things_out_are_named(self):
        text = self.examine(0, SCORIA_TIER="quick", SCORIA_CACHE="off")
        self.assertRegex(text, r"JIT +works, but SCORIA_TIER.*\nShader cache +off")

    def test_a_missing_compiler(self):
        (self.icd / "libscoria_jit.so").unlink()
        self.assertRegex(self.examine(1), r"JIT +FAILED: .*cannot load the compiler.*\n +.*beside the driver")

    def test_a_missing_driver(self):
        (self.icd / "libvulkan_scoria.so").unlink()
        self.assertRegex(self.examine(1), r"With scoria-run +FAILED: no device.*\n +.*as a whole")

    def test_a_broken_loader(self):
        (self.folder / "libvulkan.so.1").write_text("no library")
        self.assertRegex(self.examine(1, LD_LIBRARY_PATH=str(self.folder)), r"Loader +FAILED: .*\n +.*libvulkan1")

    def test_a_cache_that_cannot_be_written(self):
        (self.folder / "cache").write_text("no folder")
        self.assertRegex(self.examine(1), r"Shader cache +FAILED: .*\n +Set SCORIA_CACHE")
