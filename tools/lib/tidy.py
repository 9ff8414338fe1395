"""Runs clang-tidy on the named sources. Most of its time would go to parsing the same headers again and again, so
sources that are compiled alike share a precompiled header."""

import json
import os
import re
import shlex
import subprocess
import sys
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lib.command import run
from lib.drivers import BUILD, ROOT

# The build's own precompiled headers, which are g++'s and of no use to Clang.
BUILD_HEADERS = {"standard.h": ROOT / "tools/lib/pch/standard.h", "api.h": ROOT / "tests/pch/api.h",
                 "unit.h": ROOT / "tests/pch/unit.h"}
FEWEST_TO_PRECOMPILE = 4

Flags = tuple[str, ...]


def parsing_flags(command: str) -> tuple[Flags, Path]:
    """Those of a compile command that change what Clang reads, and a header that suits it."""
    words = shlex.split(command)
    flags = ["-Wno-everything"]
    header = BUILD_HEADERS["standard.h"]
    for word, following in zip(words, words[1:]):
        if word.startswith(("-I", "-D", "-std", "-march", "-pthread")):
            flags.append(word)
        elif word == "-isystem":
            flags += [word, following]
        elif word.startswith("-include"):
            header = BUILD_HEADERS[re.sub(r"\.[gp]ch$", "", Path(following).name)]
    return (*flags, "-Wreserved-identifier"), header


def precompile(flags: Flags, header: Path, sources: list[Path], output: Path) -> Flags:
    """`header`, and the system headers that a quarter of the sources name."""
    if len(sources) < FEWEST_TO_PRECOMPILE:
        return flags
    counts = Counter(line for source in sources for line in re.findall(r"^#include <.*>", source.read_text(), re.M))
    common = [line for line, count in counts.items() if 4 * count >= len(sources)]
    text = output.with_suffix(".h")
    text.write_text("\n".join([f'#include "{header}"', *common, ""]))
    command = ["clang++-22", *flags, "-xc++-header", "-fpch-instantiate-templates", str(text), "-o", str(output)]
    return (*flags, "-include-pch", str(output)) if subprocess.call(command, cwd=BUILD) == 0 else flags


def is_clean(source: Path, flags: Flags) -> bool:
    return subprocess.call(["clang-tidy-22", "--quiet", str(source), "--", *flags], cwd=BUILD) == 0


def main() -> int:
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    commands = {(BUILD / entry["file"]).resolve(): entry["command"] for entry in entries}
    groups: dict[tuple[Flags, Path], list[Path]] = defaultdict(list)
    for source in (Path(name).resolve() for name in sys.argv[1:]):
        # A source that this build leaves out is read like its nearest neighbour.
        nearest = source if source in commands else max(
            commands, key=lambda other: len(os.path.commonpath([source, other])))
        groups[parsing_flags(commands[nearest])].append(source)

    work = BUILD / "tidy"
    work.mkdir(exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        precompiled = [pool.submit(precompile, flags, header, sources, work / f"{number}.pch")
                       for number, ((flags, header), sources) in enumerate(groups.items())]
        results = [pool.submit(is_clean, source, flags.result())
                   for flags, sources in zip(precompiled, groups.values()) for source in sources]
    return 0 if all(result.result() for result in results) else 1


if __name__ == "__main__":
    run(main)
