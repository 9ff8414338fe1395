"""FFmpeg's libplacebo filter."""

from support import DriverTest


class FfmpegTest(DriverTest):
    def test_libplacebo_scales_a_video_up(self):
        def color(x, y):
            return [4 * x, 200 - 4 * y, 2 * x + 2 * y, 255]

        (self.folder / "in.raw").write_bytes(bytes(v for y in range(48) for x in range(64) for v in color(x, y)))
        log = self.run_program(
            "ffmpeg", "-v", "verbose", "-init_hw_device", "vulkan", "-f", "rawvideo", "-pix_fmt", "rgba", "-s", "64x48",
            "-i", "in.raw", "-vf", "hwupload,libplacebo=w=128:h=96:format=rgba,hwdownload,format=rgba", "-f",
            "rawvideo", "out.raw").stderr
        self.assertIn("Scoria", log)

        # Any good filter leaves a ramp a ramp, away from the edges.
        output = (self.folder / "out.raw").read_bytes()
        errors = [abs(output[4 * (128 * y + x) + channel] - expected) for y in range(12, 84) for x in range(12, 116)
                  for channel, expected in enumerate(color(x / 2 - 0.25, y / 2 - 0.25))]
        self.assertLessEqual(max(errors), 3)
