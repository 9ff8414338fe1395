"""The benchmark's serial share, on a trace that is written out by hand."""

import unittest

from lib.bench.serial import typical_frame


def span(category, start, duration, **arguments):
    return {"ph": "X", "cat": category, "ts": start, "dur": duration, "args": arguments}


class SerialShareTest(unittest.TestCase):
    def test_all_but_the_loops_of_several_items_is_serial(self):
        frame = typical_frame([
            span("submit", 0, 500),  # the warm-up
            span("record", 600, 250),
            span("submit", 1000, 120),
            span("worker", 1005, 10, loop=0, items=1, longest_ns=10_000),
            span("worker", 1018, 100, loop=1, items=7, longest_ns=30_000),
            span("worker", 1028, 80, loop=1, items=1, longest_ns=80_000),
        ], seconds=1)
        # 20 of the submit lie outside loop 1, whose work is 180.
        self.assertAlmostEqual(frame.serial, 20 / 200)
        self.assertAlmostEqual(frame.critical, (20 + 80) / 200)
        self.assertAlmostEqual(frame.recording_seconds, 250e-6)

    def test_the_submits_that_prepare_a_slow_workload_are_left_out(self):
        uploads = [span("submit", start, 1) for start in range(20)]
        frames = [event for start in (100, 200, 300) for event in (
            span("submit", start, 100), span("worker", start + 5, 95, loop=start, items=9, longest_ns=0))]
        self.assertAlmostEqual(typical_frame(uploads + frames, seconds=1e-6).serial, 0.05)

    def test_a_trace_without_frames_gives_nothing(self):
        self.assertIsNone(typical_frame([span("submit", 0, 500)], seconds=1))
