"""Times other people's programs on each driver."""

import json
import re
import statistics
import sys
from collections.abc import Callable, Sequence
from functools import partial

from lib import ggml
from lib.bench.measure import NO_CACHES, Bench, Result
from lib.bench.report import Comparison
from lib.desktop import ZINK, start_desktop
from lib.drivers import ROOT, SCORIA, Driver, ToolError

# Rows of the weights, tokens, and columns: a prompt's product, and one token's.
GGML_PRODUCTS = ["f32:512x256x1024", "f16:512x256x1024", "q4_0:512x256x1024", "q4_K:512x256x1024",
                 "f16:4096x1x4096", "q4_0:4096x1x4096", "q8_0:4096x1x4096", "q4_K:4096x1x4096"]
GGML_TOLERANCE = 5e-4  # that of ggml's own tests for a matrix product


def _failure(driver: Driver, text: str) -> Result:
    return Result(problem=f"Scoria: {text}") if driver == SCORIA else Result(unsupported=text)


def _glmark2(bench: Bench, display: str, driver: Driver) -> Result:
    """The geometric mean of the frame times of all default scenes."""
    process, _ = bench.time_process(["glmark2", "--benchmark", f":duration={bench.seconds}"],
                                    {**bench.environment(driver), **ZINK, "DISPLAY": display})
    times = [float(text) / 1000 for text in re.findall(r"FrameTime: ([\d.]+) ms", process.stdout)]
    if process.returncode != 0 or "zink" not in process.stdout or not times:
        return _failure(driver, "glmark2 did not run through Zink")
    return Result(statistics.geometric_mean(times))


def _ggml(bench: Bench, first_runs: dict[str, list[float]], driver: Driver) -> Result:
    """The geometric mean of the times of the products. That of their first runs is added to `first_runs`."""
    process, _ = bench.time_process([sys.executable, "-m", "lib.ggml", "--time", *GGML_PRODUCTS],
                                    {**bench.environment(driver), **NO_CACHES, "PYTHONPATH": str(ROOT / "tools")})
    answers = [json.loads(line) for line in process.stdout.splitlines() if line.startswith("{")]
    if len(answers) != len(GGML_PRODUCTS) or not all(answer["error"] < GGML_TOLERANCE for answer in answers):
        return _failure(driver, "ggml did not get the products right")
    first_runs.setdefault(driver.name, []).append(
        statistics.geometric_mean(answer["first_runs_seconds"] for answer in answers))
    return Result(statistics.geometric_mean(answer["seconds"] for answer in answers))


def compare_programs(bench: Bench, drivers: Sequence[Driver]) -> list[Comparison]:
    def compare(name: str, run: Callable[[Driver], Result]) -> Comparison:
        results = bench.take_turns(name, [partial(run, driver) for driver in drivers])
        return Comparison(name, {driver.name: result for driver, result in zip(drivers, results)})

    if not ggml.LIBRARIES.is_dir():
        raise ToolError("these programs are installed by: tools/test --clients")
    with start_desktop(800, 600) as desktop:
        glmark2 = compare("glmark2 through Zink", partial(_glmark2, bench, desktop.display))
    first_runs: dict[str, list[float]] = {}
    products = compare("ggml matrix products", partial(_ggml, bench, first_runs))
    starts = {name: Result(statistics.median(first_runs[name])) if result.valid else result
              for name, result in products.results.items()}
    return [glmark2, products, Comparison(f"ggml, first {ggml.FIRST_RUNS} runs", starts)]
