"""Capture and replay with GFXReconstruct."""

from lib.desktop import start_desktop
from lib.drivers import SYSTEM_LAVAPIPE
from support import DriverTest, needs_program

BITMAP_HEADER_BYTES = 54


@needs_program("gfxrecon-replay", "gfxreconstruct")
class GfxreconstructTest(DriverTest):
    def replay(self, name, **variables):
        self.run_program("gfxrecon-replay", "--screenshots", "5", "--screenshot-prefix", name, "-m", "rebind",
                         "cube.gfxr", **variables)
        return (self.folder / f"{name}_frame_5.bmp").read_bytes()[BITMAP_HEADER_BYTES:]

    def test_a_capture_replays_as_it_does_on_lavapipe(self):
        with start_desktop(400, 400) as desktop:  # a window of the full size would wait for a window manager
            self.environment["DISPLAY"] = desktop.display
            self.run_program("vkcube", "--c", "6", "--width", "200", "--height", "200",
                             VK_INSTANCE_LAYERS="VK_LAYER_LUNARG_gfxreconstruct", GFXRECON_CAPTURE_FILE="cube.gfxr",
                             GFXRECON_CAPTURE_FILE_TIMESTAMP="false")
            self.assertIn("Scoria", self.run_program("gfxrecon-info", "cube.gfxr").stdout)
            self.trace_work()
            ours = self.replay("ours")
            peer = SYSTEM_LAVAPIPE.manifest
            theirs = self.replay("theirs", VK_ICD_FILENAMES=peer, VK_DRIVER_FILES=peer)
        self.assert_scoria_did("draw")
        self.assertGreater(len(set(theirs)), 100)
        self.assertEqual(len(ours), len(theirs))
        self.assertLess(sum(abs(a - b) > 4 for a, b in zip(ours, theirs)), len(ours) / 500)
