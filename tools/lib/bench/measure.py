"""Runs workloads, each time in a new process, taking turns between the contenders."""

import json
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

from lib.drivers import BUILD, SCORIA, Driver, ToolError

PROGRAM = BUILD / "tools/scoria-bench"
NO_CACHES = {"SCORIA_CACHE": "off", "MESA_SHADER_CACHE_DISABLE": "true"}


@dataclass(frozen=True)
class Workload:
    name: str
    group: str
    description: str
    scalable: bool
    portable: bool  # it needs no extension or optional feature
    baseline: str = ""  # the workload that does the same without the feature
    operations: int = 0  # the multiplications and additions of a frame, if they are all that it does


@dataclass(frozen=True)
class Run:
    """One way of running a workload."""

    workload: str
    driver: Driver = SCORIA
    variables: dict[str, str] = field(default_factory=dict)
    scale: int = 1
    whole_process: bool = False  # time a process that runs one frame, not frames in a steady state
    program: Path = PROGRAM
    options: tuple[str, ...] = ()
    once: bool = False  # too slow to repeat: the first round's result stands for all


@dataclass(frozen=True)
class Result:
    seconds: float = 0
    memory_bytes: int = 0
    unsupported: str = ""
    problem: str = ""
    least_seconds: float = 0  # of any frame in any round
    facts: dict[str, str] = field(default_factory=dict)  # what the workload says of itself

    @property
    def valid(self) -> bool:
        return not self.unsupported and not self.problem


def ask(question: str, driver: Driver = SCORIA) -> list[dict[str, Any]]:
    answer = subprocess.run([PROGRAM, question], env=driver.environment(), capture_output=True, text=True)
    if answer.returncode != 0:
        raise ToolError(f"{driver.name}: {answer.stderr.strip()}")
    return [json.loads(line) for line in answer.stdout.splitlines()]


def list_workloads() -> list[Workload]:
    return [Workload(**fields) for fields in ask("list")]


@dataclass
class Bench:
    folder: Path  # for caches and saved outputs
    rounds: int
    seconds: float
    cpu_time: bool
    problems: list[str] = field(default_factory=list)

    def environment(self, driver: Driver) -> dict[str, str]:
        cache = self.folder / f"cache-{driver.name}"
        cache.mkdir(exist_ok=True)
        return {**driver.environment(), "XDG_CACHE_HOME": str(cache)}

    def take_turns(self, name: str, contenders: Sequence[Callable[[], Result]]) -> list[Result]:
        """Each contender's median over the rounds. Taking turns spreads a busy spell over all of them."""
        rounds = []
        for number in range(self.rounds):
            _show_progress(f"{name}, round {number + 1} of {self.rounds}")
            rounds.append([contender() for contender in contenders])
        _show_progress("")
        results = [_median(column) for column in zip(*rounds)]
        self.problems += [f"{name}: {result.problem}" for result in results if result.problem]
        return results

    def compare(self, runs: Sequence[Run]) -> list[Result]:
        """Times the runs. The first that works gives the output that the others must match."""
        reference = self.folder / "reference"
        reference.unlink(missing_ok=True)

        def checked(run: Run) -> Result:
            result = self._run(run, [] if run.scale != 1 else ["-c" if reference.exists() else "-o", str(reference)])
            # Checking takes time too, so a whole process is timed again without it.
            return self._run(run, []) if run.whole_process and result.valid else result

        def contender(run: Run) -> Callable[[], Result]:
            if run.once:
                return cache(partial(checked, run))
            return partial(checked, run)

        return self.take_turns(runs[0].workload, [contender(run) for run in runs])

    def _run(self, run: Run, options: list[str]) -> Result:
        seconds = 0 if run.whole_process else self.seconds
        command = [str(run.program), run.workload, "-t", str(seconds), "-x", str(run.scale), *run.options, *options]
        process, elapsed = self.time_process(command, {**self.environment(run.driver), **run.variables})
        if process.returncode != 0:
            return Result(problem=f"{run.driver.name} exited with {process.returncode}: {process.stderr}".strip())
        if "scoria: error:" in process.stderr:
            return Result(problem=process.stderr.strip())
        answer = json.loads(process.stdout)
        if "unsupported" in answer:
            return Result(unsupported=answer["unsupported"])
        if answer["difference"]:
            return Result(problem=f"{run.driver.name}'s output is not the reference: {answer['difference']}")
        frame_seconds = answer["cpu_seconds" if self.cpu_time else "seconds"]
        return Result(elapsed if run.whole_process else frame_seconds, answer["memory_bytes"],
                      least_seconds=frame_seconds if self.cpu_time else answer["least_seconds"], facts=answer["facts"])

    def time_process(self, command: list[str],
                     environment: dict[str, str]) -> tuple[subprocess.CompletedProcess[str], float]:
        clock = _children_cpu_seconds if self.cpu_time else time.perf_counter
        start = clock()
        process = subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace")
        return process, clock() - start


def _children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _median(results: Sequence[Result]) -> Result:
    for result in results:
        if not result.valid:
            return result
    return Result(statistics.median(result.seconds for result in results),
                  max(result.memory_bytes for result in results),
                  least_seconds=min(result.least_seconds for result in results), facts=results[0].facts)


def _show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
