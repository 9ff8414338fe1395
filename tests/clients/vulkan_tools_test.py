"""vulkaninfo and vkcube."""

from lib.desktop import start_desktop
from support import DriverTest


class VulkanToolsTest(DriverTest):
    def test_vulkaninfo_runs_clean(self):
        with start_desktop(64, 64) as desktop:
            result = self.run_program("vulkaninfo", "--show-formats", DISPLAY=desktop.display,
                                      VK_INSTANCE_LAYERS="VK_LAYER_KHRONOS_validation")
        self.assertRegex(result.stdout, r"deviceName += Scoria")
        self.assertIn("PHYSICAL_DEVICE_TYPE_CPU", result.stdout)
        self.assertIn("FORMAT_B8G8R8A8_SRGB", result.stdout.split("Presentable Surfaces")[1].split("Device Groups")[0])
        self.assertNotIn("Validation Error", result.stdout)
        self.assertNotRegex(result.stderr, "(?i)error|scoria")

    def test_vkcube_shows_a_turning_cube(self):
        background = (51, 51, 51)

        def frame():
            screen = desktop.read_screen()
            return screen if screen.at(399, 399) == background else None

        self.trace_work()
        with start_desktop(400, 400) as desktop:  # vkcube puts its window at (100, 100)
            cube = self.start_program("vkcube", "--width", "300", "--height", "300", DISPLAY=desktop.display)
            first = self.wait_for(cube, frame)
            self.wait_for(cube, lambda: frame() not in (None, first))
            cube.kill()
            self.run_program("vkcube", "--c", "10", "--validate", DISPLAY=desktop.display)
        self.assert_scoria_did("draw")

        pixels = [first.at(x, y) for y in range(100, 400) for x in range(100, 400)]
        self.assertTrue(0.2 < 1 - pixels.count(background) / len(pixels) < 0.5, "the share that the cube covers")
        self.assertGreater(sum(blue > red + 30 and green > red + 30 for red, green, blue in pixels), 500, "its logo")
