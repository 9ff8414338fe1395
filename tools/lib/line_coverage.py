"""Prints how many lines of the driver a run of tools/test --coverage reached, by folder, and fails if too few.

usage: line_coverage.py BUILD SOURCE
"""

import subprocess
import sys
from collections import defaultdict
from pathlib import Path

LEAST_SHARE = 0.85


def export_tracefile(build: Path, source: Path) -> str:
    """Merges the profiles of all processes into an LCOV tracefile, which genhtml can show."""
    merged = build / "coverage.profdata"
    subprocess.run(["llvm-profdata-22", "merge", "-sparse", "-o", merged, *(build / "profiles").glob("*.profraw")],
                   check=True)
    binaries = [*(build / "icd").glob("*.so"), build / "src/launcher/scoria-run"]
    tracefile = subprocess.run(
        ["llvm-cov-22", "export", "-format=lcov", "-skip-functions", "-skip-branches", f"-instr-profile={merged}",
         *(f"-object={binary}" for binary in binaries), "-sources", source],
        check=True, stdout=subprocess.PIPE, text=True).stdout
    (build / "coverage.info").write_text(tracefile)
    return tracefile


def lines_by_folder(tracefile: str, source: Path) -> dict[str, list[bool]]:
    """Whether each line with code was run."""
    folders: dict[str, list[bool]] = defaultdict(list)
    folder = ""
    for record in tracefile.splitlines():
        kind, _, value = record.partition(":")
        if kind == "SF":
            parts = Path(value).resolve().relative_to(source).parts
            folder = "/".join(parts[:2] if parts[0] == "compiler" else parts[:1])
        elif kind == "DA":
            folders[folder].append(value.split(",")[1] != "0")
    return folders


def main() -> int:
    build, source = (Path(argument).resolve() for argument in sys.argv[1:])
    folders = lines_by_folder(export_tracefile(build, source), source)
    everything = [ran for lines in folders.values() for ran in lines]
    for name, lines in [*sorted(folders.items()), ("all of src/", everything)]:
        print(f"{name:18}{sum(lines):7,} of {len(lines):6,} lines  {sum(lines) / len(lines):6.1%}")
    return 0 if sum(everything) >= LEAST_SHARE * len(everything) else 1


if __name__ == "__main__":
    sys.exit(main())
