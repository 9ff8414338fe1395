"""The program behind tools/demo."""

import math
import re
import struct
import zlib

from lib.drivers import BUILD
from support import DriverTest


def read_png(path):
    """Rows of RGBA pixels."""
    data, chunks, at = path.read_bytes(), {}, 8
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        chunks[kind] = chunks.get(kind, b"") + data[at + 8:at + 8 + size]
        at += size + 12
    width, height = struct.unpack_from(">II", chunks[b"IHDR"])
    filtered = iter(zlib.decompress(chunks[b"IDAT"]))
    rows, above = [], [0] * 4 * (width + 1)
    for _ in range(height):
        method, row = next(filtered), [0] * 4
        for i in range(4 * width):
            left, up, corner = row[i], above[i + 4], above[i]
            paeth = min(left, up, corner, key=lambda value: abs(left + up - corner - value))
            row.append((next(filtered) + (0, left, up, (left + up) // 2, paeth)[method]) % 256)
        rows.append([row[i:i + 4] for i in range(4, len(row), 4)])
        above = row
    return rows


class DemoTest(DriverTest):
    def test_it_writes_a_picture_and_prints_times_and_counters(self):
        result = self.run_program(BUILD / "tools/scoria-demo", "demo.png")
        self.assertEqual(result.stderr, "")
        self.assertEqual((self.folder / "demo.png").read_bytes()[:4], b"\x89PNG")
        times = [float(time) for time in re.findall(r"([\d.]+) ms", result.stdout)]
        self.assertEqual(len(times), 6)
        self.assertGreater(min(times), 0)

        # Seven knots and twelve spheres are drawn twice; the floor and the sky once.
        triangles = 2 * (7 * 192 * 32 * 2 + 12 * 64 * 32 * 2) + 8 * 8 * 2 + 1
        self.assertRegex(result.stdout, rf"triangles +{triangles}\n")
        self.assertRegex(result.stdout, rf"compute shader invocations +{1280 * 720}\n")
        # The material samples its texture once and the shadow map four times.
        samples = int(re.search(r"image_samples +0 +(\d+)", result.stdout)[1])
        self.assertTrue(samples % 5 == 0 and samples > 5 * 1280 * 720 / 2)

    def path_trace(self, picture, samples, **variables):
        result = self.run_program(BUILD / "tools/scoria-demo", "--rays", "--width", "96", "--samples", str(samples),
                                  picture, **variables)
        self.assertEqual(result.stderr, "")
        return result.stdout

    def test_it_path_traces_the_same_scene_on_any_number_of_threads(self):
        self.path_trace("one.png", 4, SCORIA_THREADS="1")
        self.path_trace("three.png", 4, SCORIA_THREADS="3")
        rows = read_png(self.folder / "one.png")
        self.assertEqual(rows, read_png(self.folder / "three.png"))
        self.assertEqual((len(rows[0]), len(rows)), (96, 54))

        def color(x, y):
            block = [rows[y + down][x + right] for down in (-1, 0, 1) for right in (-1, 0, 1)]
            return [sum(channel) / len(block) for channel in zip(*block)][:3]

        # Below the horizon, haze of (0.85, 0.58, 0.40) is exposed, tone-mapped, vignetted and encoded.
        vignette = 1 - 0.7 * ((10.5 / 96 - 0.5) ** 2 + (12.5 / 54 - 0.5) ** 2)
        for actual, haze in zip(color(10, 12), (0.85, 0.58, 0.40)):
            linear = (1 - math.exp(-1.3 * 1.15 * haze)) * vignette
            self.assertAlmostEqual(actual, 255 * (1.055 * linear ** (1 / 2.4) - 0.055), delta=1.5)
        # The green, the blue and the red sphere.
        for x, y, channel in [(19, 42, 1), (51, 45, 2), (81, 31, 0)]:
            self.assertEqual(max(color(x, y)), color(x, y)[channel])
            self.assertGreater(max(color(x, y)), 1.5 * min(color(x, y)))

    def test_it_times_and_counts_the_paths(self):
        output = self.path_trace("demo.png", 1)
        times = [float(time) for time in re.findall(r"([\d.]+) ms", output)]
        self.assertEqual(len(times), 5)
        self.assertGreater(min(times), 0)
        # Each hit samples the texture once, and sends up to two shadow rays and one bounce. Most pixels see the floor.
        pixels = 96 * 54
        rays = int(re.search(r"  rays +(\d+)", output)[1])
        hits = int(re.search(r"image_samples +0 +(\d+) +0", output)[1])
        self.assertGreater(hits, pixels / 2)
        self.assertTrue(pixels + hits < rays <= pixels + 3 * hits, (rays, hits))
