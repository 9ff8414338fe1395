"""The questions that the benchmark answers, one function each."""

import os
import re
import statistics
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lib.bench.measure import NO_CACHES, Bench, Result, Run, Workload, ask
from lib.bench.report import Comparison, format_ratio, format_time
from lib.bench.serial import measure_serial_share
from lib.drivers import ONLY_AVX2, SWIFTSHADER, Driver
from lib.tables import format_table

CORES = len(os.sched_getaffinity(0))
USES_AVX512 = " avx512f " in Path("/proc/cpuinfo").read_text() and "SCORIA_ISA" not in os.environ


def describe_machine(drivers: Sequence[Driver], with_limits: bool) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    lines = [f"- {model[1] if model else 'Unknown CPU'}, {CORES} cores"]
    if with_limits:
        limits = ask("machine")[0]
        lines[0] += f"; plain C++ reaches {limits['bytes_per_second'] / 1e9:.0f} GB/s in saxpy"
        lines[0] += f" and {limits['flops'] / 1e9:.0f} GFLOP/s in FMA"
        lines.append(f"- Hand-written AVX2 reaches {limits['samples'] / 1e9:.2f} G bilinear samples "
                     f"and {limits['blends'] / 1e9:.2f} G blended pixels a second")
    for driver in drivers:
        answer = ask("device", driver)[0]
        lines.append(f"- {driver.name}: {answer['device']}; {answer['driver']}".rstrip("; "))
    return "\n".join(lines)


def against_peers(bench: Bench, drivers: Sequence[Driver], workload: str, title: str = "",
                  variables: dict[str, str] | None = None, whole_process: bool = False) -> Comparison:
    # Scoria goes last, so that a peer's output is the reference.
    runs = [Run(workload, driver, variables or {}, whole_process=whole_process) for driver in reversed(drivers)]
    results = reversed(bench.compare(runs))
    return Comparison(title or workload, {driver.name: result for driver, result in zip(drivers, results)})


def on_each_isa(bench: Bench, drivers: Sequence[Driver], workload: str) -> Comparison:
    if not USES_AVX512:
        return against_peers(bench, drivers, workload)
    limited = [driver for driver in drivers if driver != SWIFTSHADER]
    runs = [Run(workload, driver) for driver in drivers] + [Run(workload, driver, ONLY_AVX2) for driver in limited]
    # In reverse, so that a peer's output is the reference.
    results = bench.compare(runs[::-1])[::-1]
    native = {driver.name: result for driver, result in zip(drivers, results)}
    on_avx2 = {driver.name: result for driver, result in zip(limited, results[len(drivers):])}
    return Comparison(workload, native, Comparison(workload, {**native, **on_avx2}))


def startup(bench: Bench, drivers: Sequence[Driver]) -> list[Comparison]:
    return [
        against_peers(bench, drivers, "first_frame", "first frame, caches off", NO_CACHES, whole_process=True),
        against_peers(bench, drivers, "first_frame", "first frame, caches warm", whole_process=True),
        against_peers(bench, drivers, "many_pipelines", "500 pipelines, caches off", NO_CACHES, whole_process=True),
        against_peers(bench, drivers, "tiny_dispatch", "one small dispatch", NO_CACHES, whole_process=True),
        against_peers(bench, drivers, "tiny_dispatch", "submit and wait"),
    ]


def _fastest(bench: Bench, runs: Sequence[Run]) -> list[Result]:
    """Scoria's runs differ from each other by less than a shared machine's medians do."""
    return [replace(result, seconds=result.least_seconds) for result in bench.compare(runs)]


def _ratio(numerator: Result, denominator: Result) -> float | None:
    return numerator.seconds / denominator.seconds if numerator.valid and denominator.valid else None


def observing(bench: Bench, workloads: Sequence[Workload]) -> str:
    """What the watchdog, instrumentation and checkpoints cost."""
    no_watchdog = {"SCORIA_TIMEOUT_MS": "0"}
    instrumented = {"SCORIA_PROFILE": str(bench.folder / "profile.json")}
    rows = [["Workload", "Usual", "Over no watchdog", "Instrumented", "With checkpoints"]]
    for workload in workloads:
        runs = [Run(workload.name), *(Run(workload.name, variables=each) for each in [no_watchdog, instrumented])]
        if workload.name == "draws":
            runs.append(Run("draws_with_checkpoints"))
        usual, unwatched, counted, *marked = _fastest(bench, runs)
        rows.append([workload.name, format_time(usual), format_ratio(_ratio(usual, unwatched)),
                     format_ratio(_ratio(counted, usual)), format_ratio(_ratio(marked[0], usual) if marked else None)])
    return format_table(rows)


def checking(bench: Bench, workloads: Sequence[Workload]) -> str:
    """What the checks, poison and coverage cost. A finding or a changed output is a failure."""
    settings = {"All checks": {"SCORIA_CHECK": "all"}, "Poison": {"SCORIA_POISON": "1"},
                "Coverage": {"SCORIA_COVERAGE": str(bench.folder / "coverage")}}
    rows = [["Workload", "Usual", *settings, "Peak MB", "With all checks"]]
    columns: list[list[float]] = [[] for _ in settings]
    for workload in workloads:
        runs = [Run(workload.name), *(Run(workload.name, variables=each) for each in settings.values())]
        usual, *watched = _fastest(bench, runs)
        costs = [_ratio(each, usual) for each in watched]
        for column, cost in zip(columns, costs):
            column += [cost] if cost else []
        rows.append([workload.name, format_time(usual), *map(format_ratio, costs),
                     *(f"{each.memory_bytes / 1e6:.0f}" for each in (usual, watched[0]))])
    if len(workloads) > 1 and all(len(column) == len(workloads) for column in columns):
        rows.append(["geometric mean", "", *map(format_ratio, map(statistics.geometric_mean, columns)), "", ""])
        rows.append(["worst", "", *(format_ratio(max(each)) for each in columns), "", ""])
    return format_table(rows)


def scaling(bench: Bench, workloads: Sequence[Workload]) -> str:
    """The gain from all cores, the serial share in the trace, what it predicts, and the price of ten times the work."""
    rows = [["Workload", "1 thread", f"Gain on {CORES}", "Serial share", "With longest items", "Recording",
             "Predicted on 16", "Predicted on 64", "Time for 10x work", "Memory for 10x work"]]
    for workload in workloads:
        runs = [Run(workload.name), Run(workload.name, variables={"SCORIA_THREADS": "1"})]
        if workload.scalable:
            runs.append(Run(workload.name, scale=10))
        usual, single, *larger = _fastest(bench, runs)
        row = [workload.name, format_time(single), format_ratio(_ratio(single, usual)), *["-"] * 7]
        if frame := measure_serial_share(bench, workload.name, max(CORES, 2)):
            row[3:5] = [f"{frame.serial:.1%}", f"{frame.critical:.1%}"]
            if frame.recording_seconds:
                row[5] = format_time(Result(frame.recording_seconds))
            row[6:8] = [format_ratio(1 / (frame.serial + (1 - frame.serial) / cores)) for cores in (16, 64)]
        if larger and larger[0].valid and usual.valid:
            row[8:] = [format_ratio(_ratio(larger[0], usual)),
                       format_ratio(larger[0].memory_bytes / usual.memory_bytes)]
        rows.append(row)
    return format_table(rows)
