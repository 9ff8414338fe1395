"""What the driver's libraries show to the process that loads them, and what they need from it."""

import re

from lib.drivers import BUILD
from support import DriverTest

DRIVER = BUILD / "icd/libvulkan_scoria.so"


class ExportsTest(DriverTest):
    def exports(self, library):
        return set(self.run_program("nm", "--dynamic", "--defined-only", "--just-symbols", library).stdout.split())

    def test_the_driver_exports_only_the_loaders_entry_points(self):
        self.assertEqual(self.exports(DRIVER), {"vk_icdGetInstanceProcAddr", "vk_icdGetPhysicalDeviceProcAddr",
                                                "vk_icdNegotiateLoaderICDInterfaceVersion"})

    def test_its_modules_export_only_names_of_their_own(self):
        modules = list(DRIVER.parent.glob("libscoria_*.so"))
        self.assertIn("libscoria_jit.so", [module.name for module in modules])
        for module in modules:
            self.assertEqual({name for name in self.exports(module) if not name.startswith("scoria_")}, set())

    def test_no_library_needs_llvm_or_a_window_system(self):
        for library in DRIVER.parent.glob("*.so"):
            needed = re.findall(r"NEEDED +(\S+)", self.run_program("objdump", "--private-headers", library).stdout)
            self.assertIn("libc.so.6", needed)
            self.assertEqual([name for name in needed if re.search("(?i)llvm|xcb|x11|wayland", name)], [])

    def test_the_driver_has_no_thread_local_storage(self):  # see ThreadWord
        self.assertNotRegex(self.run_program("objdump", "--private-headers", DRIVER).stdout, r"\bTLS off")

    def test_every_symbol_that_the_driver_uses_exists(self):
        result = self.run_program("ldd", "-r", DRIVER)
        self.assertNotIn("undefined symbol", result.stdout + result.stderr)
