"""Runs cases of the Vulkan CTS with a deqp-vk that you built, and fails if a result is not the expected one."""

import argparse
import os
import re
import signal
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from lib.cts import cases
from lib.cts.execute import Executor
from lib.cts.expectations import Expectations
from lib.cts.summary import Summary
from lib.drivers import BUILD, ROOT, SCORIA, ToolError, find_driver

# They compare run times of microseconds, so their results vary. Khronos leaves them out of conformance runs too.
TIMED_CASES = ["shader_object.performance"]


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def shard(text: str) -> tuple[int, int]:
    parts = re.fullmatch(r"(\d+)/(\d+)", text)
    if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
        raise argparse.ArgumentTypeError("must be I/N, with I from 1 to N")
    return int(parts[1]) - 1, int(parts[2])


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/cts", description=__doc__)
    add = parser.add_argument
    add("deqp", type=Path, metavar="DEQP_VK", help="the deqp-vk program, in the folder it was built in")
    add("patterns", nargs="*", metavar="PATTERN", help="groups or cases, which may hold *: api.smoke (default: all)")
    add("--list", type=Path, metavar="FILE", help="take the cases from a file, one a line")
    add("--exclude", action="append", default=[], metavar="PATTERN")
    add("--sample", type=positive, default=1, metavar="N", help="take about 1 case in N")
    add("--seed", type=int, default=1, help="picks the sample")
    add("--shard", type=shard, default=(0, 1), metavar="I/N", help="run the Ith of N parts")
    add("--jobs", "-j", type=positive, default=len(os.sched_getaffinity(0)), help="processes (default: one a core)")
    add("--timeout", type=positive, default=120, metavar="SECONDS", help="for one case (default 120)")
    add("--driver", default="scoria", help="scoria, lavapipe, swiftshader or a manifest")
    add("--loader", type=Path, metavar="FILE", help="another libvulkan.so.1; one older than 1.4 hides Vulkan 1.4")
    add("--expectations", type=Path, metavar="FILE", help="default for Scoria: tests/cts/expectations.txt")
    add("--output", type=Path, default=BUILD / "cts", metavar="FOLDER", help="for results.tsv and unexpected.txt")
    add("--logs", action="store_true", help="keep deqp-vk's logs, with images and shaders, in the output folder")
    add("--depth", type=positive, default=1, help="levels of groups in the table")
    add("--show", type=positive, default=25, metavar="N", help="kinds of unexpected result to print")
    add("--dry-run", action="store_true", help="print the cases instead of running them")
    return parser.parse_intermixed_args()


def with_loader(environment: dict[str, str], loader: Path, folder: Path) -> dict[str, str]:
    folder.mkdir(exist_ok=True)
    for name in ["libvulkan.so", "libvulkan.so.1"]:
        (folder / name).unlink(missing_ok=True)
        (folder / name).symlink_to(loader.resolve(strict=True))
    paths = filter(None, [str(folder), environment.get("LD_LIBRARY_PATH")])
    return {**environment, "LD_LIBRARY_PATH": os.pathsep.join(paths)}


def choose_cases(arguments: argparse.Namespace, deqp: Path, environment: dict[str, str]) -> list[str]:
    wanted = cases.Patterns(arguments.patterns or ["*"])
    excluded = cases.Patterns([*arguments.exclude, *([] if arguments.patterns or arguments.list else TIMED_CASES)])
    found: Iterable[str]
    if arguments.list:
        found = filter(wanted.match, cases.read_list(arguments.list))
    else:
        found = cases.matching(cases.catalogue(deqp, environment), wanted)
    sampled = [case for case in cases.sample(found, arguments.sample, arguments.seed) if not excluded.match(case)]
    if not sampled:
        raise ToolError("no case matches")
    return cases.shard(sampled, *arguments.shard)


def run_in_parallel(executor: Executor, chosen: list[str], jobs: int) -> None:
    with ThreadPoolExecutor(jobs) as pool:
        try:
            for batch in as_completed(pool.submit(executor.run_batch, batch) for batch in cases.batches(chosen, jobs)):
                batch.result()
        finally:
            executor.stopping.set()


def main() -> int:
    arguments = parse_arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    deqp = arguments.deqp.resolve(strict=True)
    driver = find_driver(arguments.driver)
    expectations = Expectations(
        arguments.expectations or (ROOT / "tests/cts/expectations.txt" if driver == SCORIA else None))
    output = arguments.output.resolve()
    output.mkdir(parents=True, exist_ok=True)
    environment = driver.environment()
    if arguments.loader:
        environment = with_loader(environment, arguments.loader, output / "loader")

    chosen = choose_cases(arguments, deqp, environment)
    if arguments.dry_run:
        sys.stdout.writelines(f"{case}\n" for case in chosen)
        return 0
    with (output / "results.tsv").open("w") as results:
        summary = Summary(len(chosen), expectations, arguments.depth, results)
        executor = Executor(deqp, environment, arguments.timeout, output if arguments.logs else None, summary.add)
        try:
            run_in_parallel(executor, chosen, arguments.jobs)
        finally:  # an interrupted run still tells what it found
            (output / "unexpected.txt").write_text("".join(f"{outcome.case}\n" for outcome in summary.surprises))
            print(summary.format(arguments.show))
    return 1 if summary.surprises else 0
