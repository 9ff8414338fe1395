"""Measures from Scoria's trace how much of a frame cannot be spread over the workers.

A frame is one submit. Its parallel work is the workers' busy time in loops of two items or more. Its serial time is all
the rest of the submit: running the commands, planning, sorting bins, starting and ending loops, and loops of one item.
The serial share is the serial time over the sum of the two, as in Amdahl's law. Recording comes before the submit, on
the application's thread, and is given apart.

Other load on the machine stretches the busy times, and so lowers the share.
"""

import json
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lib.bench.measure import PROGRAM, Bench
from lib.drivers import SCORIA

LEAST_FRAMES = 3  # that the program times
MOST_FRAMES = 40

Event = dict[str, Any]  # with times in microseconds


@dataclass(frozen=True)
class Frame:
    serial: float
    critical: float  # the share if the longest item of each loop counts too: what no number of cores could shorten
    recording_seconds: float


def _end(event: Event) -> float:
    return float(event["ts"] + event["dur"])


def _between(events: Sequence[Event], start: float, end: float) -> list[Event]:
    return [event for event in events if start <= event["ts"] < end]


def _frame(submit: Event, work: Sequence[Event], recordings: Sequence[Event]) -> Frame:
    loops = defaultdict(list)
    for span in work:
        loops[span["args"]["loop"]].append(span)
    shared = [spans for spans in loops.values() if sum(span["args"]["items"] for span in spans) > 1]
    serial = submit["dur"] - sum(max(map(_end, spans)) - min(span["ts"] for span in spans) for spans in shared)
    total = serial + sum(span["dur"] for spans in shared for span in spans)
    longest = sum(max(span["args"]["longest_ns"] for span in spans) for spans in shared) / 1e3
    return Frame(serial / total, (serial + longest) / total, sum(span["dur"] for span in recordings) / 1e6)


def typical_frame(events: Sequence[Event], seconds: float) -> Frame | None:
    """The medians over the frames that were timed: those of the last seconds, or else the last few."""
    submits, work, recordings = ([event for event in events if event.get("cat") == category and event["ph"] == "X"]
                                 for category in ("submit", "worker", "record"))
    recent = sum(submit["ts"] >= _end(submits[-1]) - seconds * 1e6 for submit in submits)
    first = max(len(submits) - min(max(recent, LEAST_FRAMES), MOST_FRAMES), 1)
    frames = [_frame(submit, _between(work, submit["ts"], _end(submit)),
                     _between(recordings, _end(before), submit["ts"]))
              for before, submit in zip(submits[first - 1:], submits[first:])]
    if not frames:
        return None
    return Frame(statistics.median(frame.serial for frame in frames),
                 statistics.median(frame.critical for frame in frames),
                 statistics.median(frame.recording_seconds for frame in frames))


def measure_serial_share(bench: Bench, workload: str, threads: int) -> Frame | None:
    trace = bench.folder / "trace.json"
    variables = {"SCORIA_TRACE": str(trace), "SCORIA_TRACE_DETAIL": "submits", "SCORIA_THREADS": str(threads),
                 "SCORIA_TIER": "jit"}
    process, _ = bench.time_process([str(PROGRAM), workload, "-t", str(bench.seconds)],
                                    {**bench.environment(SCORIA), **variables})
    if process.returncode != 0:
        return None
    return typical_frame(json.loads(trace.read_text())["traceEvents"], bench.seconds)
