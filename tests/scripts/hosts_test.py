"""The driver on older processors, and in programs that are checked for memory errors."""

import subprocess

from lib.drivers import BUILD
from support import DriverTest

SQUARES = [BUILD / "tools/scoria-bench", "tiny_dispatch", "-t", "0", "-o", "squares"]


class HostsTest(DriverTest):
    def setUp(self):
        super().setUp()
        self.environment.update(SCORIA_CACHE="off", SCORIA_TIER="jit")

    def check_squares(self, *wrapper, **variables):
        result = self.run_program(*wrapper, *SQUARES, **variables)
        self.assertEqual(list(memoryview((self.folder / "squares").read_bytes()).cast("I")), [n * n for n in range(64)])
        return result.stderr

    def test_a_processor_without_avx2_gets_a_message_and_no_device(self):
        for processor in ["Nehalem", "SandyBridge"]:
            result = subprocess.run(["qemu-x86_64", "-cpu", processor, "/usr/bin/vulkaninfo", "--summary"],
                                    env=self.environment, text=True, capture_output=True)
            self.assertEqual(result.returncode, 1, result.stderr)
            self.assertIn("this processor lacks AVX2", result.stderr)
            self.assertNotIn("Scoria", result.stdout)

    def test_the_oldest_processor_with_avx2_runs_machine_code(self):
        self.assertIn("compiled", self.check_squares("qemu-x86_64", "-cpu", "Haswell", SCORIA_LOG="debug"))

    def test_address_and_leak_sanitizer_report_nothing(self):
        run_time = self.run_program("g++", "-print-file-name=libasan.so").stdout.strip()
        self.assertEqual(self.check_squares(LD_PRELOAD=run_time), "")
        self.assertEqual(self.run_program(BUILD / "tools/scoria-demo", "scene.png", LD_PRELOAD=run_time).stderr, "")

    def test_valgrind_reports_nothing(self):
        for tier in ["interp", "jit"]:
            self.assertEqual(self.check_squares("valgrind", "--quiet", "--leak-check=full", SCORIA_TIER=tier), "")
        scene = self.run_program("valgrind", "--quiet", "--leak-check=full", BUILD / "tools/scoria-bench",
                                 "first_frame", "-t", "0", SCORIA_TIER="auto")
        self.assertEqual(scene.stderr, "")
