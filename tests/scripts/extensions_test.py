"""The table in docs/extensions.md, against the driver."""

import ctypes
import re

from lib.drivers import BUILD, ROOT
from support import DriverTest


class ExtensionProperties(ctypes.Structure):
    _fields_ = [("name", ctypes.c_char * 256), ("revision", ctypes.c_uint32)]


def instance_extensions():
    """From the driver itself, as a loader adds its own and hides those that it does not know."""
    look_up = ctypes.CDLL(str(BUILD / "icd/libvulkan_scoria.so")).vk_icdGetInstanceProcAddr
    look_up.restype = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_char_p, ctypes.c_void_p, ctypes.c_void_p)
    extensions = (ExtensionProperties * 100)()
    count = ctypes.c_uint32(len(extensions))
    look_up(None, b"vkEnumerateInstanceExtensionProperties")(None, ctypes.byref(count), extensions)
    return [extension.name.decode() for extension in extensions[:count.value]]


class ExtensionsTest(DriverTest):
    def test_the_table_lists_what_the_driver_offers(self):
        report = self.run_program("vulkaninfo").stdout.split("\nDevice Extensions")[1]
        offered = instance_extensions() + re.findall(r"(VK_\w+) +: extension revision", report)
        first_section = (ROOT / "docs/extensions.md").read_text().split("\n## ")[0]
        rows = [line for line in first_section.splitlines() if line.startswith("|")]
        self.assertGreater(len(offered), 100)
        self.assertEqual(sorted(re.findall(r"`(VK_\w+)`", "".join(rows))), sorted(offered))
