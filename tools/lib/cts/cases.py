"""Finds out which cases a deqp-vk has, and picks from them."""

import fcntl
import fnmatch
import os
import re
import subprocess
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

from lib.drivers import ToolError

PREFIX = "dEQP-VK."  # left off everywhere but in what deqp-vk reads and writes


def top_group(case: str) -> str:
    return case.partition(".")[0]


class Patterns:
    """Each is a case, a group, or a name with * and ?."""

    def __init__(self, patterns: Iterable[str]) -> None:
        self._patterns = [pattern.removeprefix(PREFIX) for pattern in patterns]
        choices = [fnmatch.translate(pattern + suffix) for pattern in self._patterns for suffix in ("", ".*")]
        self.match = re.compile("|".join(choices) or "(?!)").match

    def may_match_in(self, group: str) -> bool:
        return any(group == top_group(pattern) or re.search(r"[*?[]", top_group(pattern)) for pattern in self._patterns)


def _write_catalogue(deqp: Path, environment: dict[str, str], folder: Path) -> None:
    print("Listing the cases of this deqp-vk. That takes minutes, and is done once.", file=sys.stderr)
    command = [str(deqp), "--deqp-runmode=stdout-caselist", f"--deqp-log-filename={os.devnull}"]
    marker = "TEST: " + PREFIX
    files: dict[str, TextIO] = {}
    with ExitStack() as stack:
        process = stack.enter_context(
            subprocess.Popen(command, cwd=deqp.parent, env=environment, stdout=subprocess.PIPE, text=True))
        for line in process.stdout or []:
            if line.startswith(marker):
                case = line[len(marker):]
                group = top_group(case)
                if group not in files:
                    files[group] = stack.enter_context((folder / f"{group}.txt").open("w"))
                files[group].write(case)
    if process.returncode != 0 or not files:
        raise ToolError(f"{deqp} did not list its cases (status {process.returncode})")


def catalogue(deqp: Path, environment: dict[str, str]) -> Path:
    """A folder with a list of cases for each top-level group, kept for as long as the program is unchanged."""
    identity = deqp.stat()
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache / "scoria-cts" / f"{identity.st_size}-{identity.st_mtime_ns}"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "complete").exists():
            _write_catalogue(deqp, environment, folder)
            (folder / "complete").touch()
    return folder


def matching(folder: Path, patterns: Patterns) -> Iterator[str]:
    for path in sorted(folder.glob("*.txt")):
        if patterns.may_match_in(path.stem):
            yield from filter(patterns.match, path.read_text().splitlines())


def read_list(path: Path) -> list[str]:
    lines = (line.split() for line in path.read_text().splitlines())
    return list(dict.fromkeys(words[0].removeprefix(PREFIX) for words in lines if words and words[0][0] != "#"))


def sample(cases: Iterable[str], one_in: int, seed: int) -> Iterator[str]:
    """Whether a case is taken depends on its name and the seed alone, so a group's sample is part of the whole's."""
    golden_ratio, mask = 0x9E3779B97F4A7C15, 2**64 - 1
    for case in cases:
        mixed = (zlib.crc32(case.encode()) | seed << 32) * golden_ratio & mask
        if (((mixed ^ mixed >> 32) * golden_ratio & mask) >> 32) % one_in == 0:
            yield case


def shard(cases: Sequence[str], index: int, count: int) -> list[str]:
    """Runs of neighbours are dealt out in turn, since deqp-vk pays to set up each group that it enters."""
    run_length = max(1, min(100, len(cases) // (10 * count)))
    return [case for position, case in enumerate(cases) if position // run_length % count == index]


def batches(cases: Sequence[str], jobs: int) -> list[list[str]]:
    """As few processes as will keep all jobs busy, for the same reason."""
    size = 5000 if jobs == 1 else max(10, min(5000, len(cases) // (4 * jobs)))
    return [list(cases[start:start + size]) for start in range(0, len(cases), size)]
