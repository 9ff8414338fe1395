"""Runs the same Vulkan workloads on Scoria, lavapipe and SwiftShader, checks their outputs, and compares speeds."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from lib.bench import sections
from lib.bench.features import compare_features, format_baseline_costs, format_peak_shares
from lib.bench.language_model import compare_language_model
from lib.bench.measure import Bench, Workload, list_workloads
from lib.bench.programs import compare_programs
from lib.bench.rays import compare_rays
from lib.bench.report import Comparison, format_chart, format_comparisons
from lib.drivers import ROOT, Driver, ToolError, find_current_lavapipe, find_driver

USUAL_SECTIONS = ["compute", "graphics", "features", "rays", "startup"]
FURTHER_SECTIONS = ["programs", "llama", "observing", "checking", "scaling"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"workloads, or sections: {', '.join(USUAL_SECTIONS)} (the default), "
                        f"{', '.join(FURTHER_SECTIONS)}, all")
    parser.add_argument("--list", action="store_true", help="describe the workloads")
    parser.add_argument("--drivers", default="scoria,lavapipe,swiftshader", help="names or manifests, with commas")
    parser.add_argument("--rounds", type=int, default=3, help="processes for each figure (default 3)")
    parser.add_argument("--seconds", type=float, default=0.5, help="how long each process times frames (default 0.5)")
    parser.add_argument("--cpu-time", action="store_true", help="compare CPU time, which a busy machine disturbs less")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="draw the speed-ups as SVG")
    parser.add_argument("--no-build", action="store_true", help="install and build nothing first")
    arguments = parser.parse_args()
    if arguments.rounds < 1 or arguments.seconds <= 0:
        parser.error("--rounds and --seconds must be positive")
    return arguments


def choose(names: list[str], workloads: list[Workload]) -> tuple[list[str], list[Workload]]:
    """The sections to run, and the workloads to run in them."""
    known = {"all", *USUAL_SECTIONS, *FURTHER_SECTIONS, *(workload.name for workload in workloads)}
    if unknown := sorted(set(names) - known):
        raise ToolError(f"no workload or section is named {unknown[0]}; see --list and --help")
    named = [workload for workload in workloads if workload.name in names or workload.group in names]
    chosen = [section for section in USUAL_SECTIONS + FURTHER_SECTIONS if section in names or "all" in names]
    groups = [group for group in USUAL_SECTIONS if any(workload.group == group for workload in named)]
    return chosen or groups or USUAL_SECTIONS, named or workloads


def find_drivers(names: list[str]) -> list[Driver]:
    if "lavapipe" in map(str.lower, names) and not find_current_lavapipe():
        raise ToolError("the current lavapipe is missing, and the distribution's would flatter Scoria. Install it with "
                        "tools/bootstrap --bench, which needs micromamba, or name system-lavapipe in --drivers")
    return [find_driver(name) for name in names]


def run_sections(bench: Bench, drivers: list[Driver], names: list[str],
                 workloads: list[Workload]) -> dict[str, list[Comparison]]:
    compared = {}
    for name in names:
        if name == "observing":
            table = sections.observing(bench, workloads)
        elif name == "checking":
            table = sections.checking(bench, workloads)
        elif name == "scaling":
            table = sections.scaling(bench, workloads)
        elif name == "llama":
            table = compare_language_model(bench, drivers)
        elif name == "features":
            compared[name] = compare_features(bench, drivers, workloads)
            if not compared[name]:
                continue
            table = format_comparisons(compared[name], with_mean=False) + format_baseline_costs(bench, workloads)
            table += format_peak_shares(bench, workloads)
        elif name == "rays":
            compared[name], table = compare_rays(bench, drivers, workloads)
            if not compared[name]:
                continue
        elif name in ("startup", "programs"):
            compared[name] = (sections.startup if name == "startup" else compare_programs)(bench, drivers)
            table = format_comparisons(compared[name], with_mean=False)
        else:
            compared[name] = [sections.on_each_isa(bench, drivers, workload.name)
                              for workload in workloads if workload.group == name]
            if not compared[name]:
                continue
            table = format_comparisons(compared[name], with_mean=True)
        print(f"\n### {name.capitalize()}\n\n{table}", flush=True)
    return compared


def main() -> int:
    arguments = parse_arguments()
    if not arguments.no_build and subprocess.call([ROOT / "tools/bootstrap", "--bench"], stdout=sys.stderr) != 0:
        return 1
    workloads = [workload for workload in list_workloads()
                 if workload.group in ("features", "rays") or workload.portable and workload.group in USUAL_SECTIONS]
    if arguments.list:
        for workload in workloads:
            print(f"{workload.name:18}{workload.group:10}{workload.description}")
        return 0
    names, workloads = choose(arguments.names, workloads)
    drivers = find_drivers(arguments.drivers.split(","))
    print(sections.describe_machine(drivers, with_limits=not arguments.cpu_time), flush=True)
    if len(drivers) == 1:
        print("- With one driver, outputs are not checked against another's.")
    with tempfile.TemporaryDirectory(prefix="scoria-bench-") as folder:
        bench = Bench(Path(folder), arguments.rounds, arguments.seconds, arguments.cpu_time)
        compared = run_sections(bench, drivers, names, workloads)
    if arguments.chart:
        arguments.chart.write_text(format_chart(compared))
    for problem in bench.problems:
        print(problem, file=sys.stderr)
    return 1 if bench.problems else 0
