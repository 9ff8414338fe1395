"""OpenGL through Zink, which brings another version of LLVM into the process."""

import re

from lib.desktop import ZINK, start_desktop
from support import DriverTest


class ZinkTest(DriverTest):
    def test_glmark2_validates_its_scenes(self):
        with start_desktop(800, 600) as desktop:
            output = self.run_program("glmark2", "--validate", DISPLAY=desktop.display, **ZINK).stdout
        self.assertRegex(output, r"GL_RENDERER: +zink.*Scoria")
        self.assertEqual(re.findall(r".*Validation: Failure", output), [])
        # The other six of its 33 scenes have no reference pixel.
        self.assertGreaterEqual(output.count("Validation: Success"), 27)

    def test_opengl_4_6_is_offered(self):
        with start_desktop(64, 64) as desktop:
            output = self.run_program("glmark2", "--size", "64x64", "--benchmark", "clear:duration=0.1",
                                      DISPLAY=desktop.display, **ZINK).stdout
        self.assertRegex(output, r"GL_VERSION: +4\.6")
