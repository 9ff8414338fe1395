"""Direct3D 12 through vkd3d."""

from lib.desktop import start_desktop
from support import DriverTest, needs_program


@needs_program("vkd3d-triangle", "vkd3d-demos")
class Vkd3dTest(DriverTest):
    def screen_of(self, program, width, height, is_drawn):
        self.trace_work()
        with start_desktop(width, height) as desktop:
            process = self.start_program(program, DISPLAY=desktop.display)
            self.wait_for(process, lambda: is_drawn(desktop.read_screen()))
            screen = desktop.read_screen()
            process.kill()
        self.assert_scoria_did("draw")
        return screen

    def test_triangle(self):
        background = (0, 51, 102)
        screen = self.screen_of("vkd3d-triangle", 640, 480, lambda screen: screen.at(639, 479) == background)
        # Its corners are red at (320, 160), green at (400, 320) and blue at (240, 320).
        for x, y in [(320, 170), (320, 266), (385, 315), (255, 315)]:
            red = (320 - (y + 0.5)) / 160
            green = (1 - red) / 2 + (x + 0.5 - 320) / 160
            for actual, expected in zip(screen.at(x, y), [red, green, 1 - red - green]):
                self.assertAlmostEqual(actual, 255 * expected, delta=1.5)
        self.assertEqual(screen.at(270, 200), background)

    def test_gears(self):
        def shows_three_gears(screen):
            pixels = [screen.at(x, y) for y in range(0, 300, 3) for x in range(0, 300, 3)]
            areas = [sum(pixel[channel] > 2 * sorted(pixel)[1] + 20 for pixel in pixels) for channel in range(3)]
            return areas[0] > 1000 and min(areas) > 300

        red, green, blue = self.screen_of("vkd3d-gears", 300, 300, shows_three_gears).at(298, 1)
        self.assertEqual((red, green, blue), (0, 0, 0))
