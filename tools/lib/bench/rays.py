"""Ray tracing: against the peers that have it, as a share of Embree's speed, and at a tenth of the triangles."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from lib.bench.measure import Bench, Result, Run, Workload
from lib.bench.report import Comparison, format_comparisons, format_ratio
from lib.bench.sections import USES_AVX512
from lib.drivers import BUILD, ONLY_AVX2, SCORIA, SWIFTSHADER, Driver
from lib.tables import format_table

EMBREE = Driver("Embree", Path())  # its program loads no Vulkan driver
EMBREE_PROGRAM = BUILD / "tools/scoria-bench-embree"
RAY_KINDS = ["primary", "shadow", "bounce"]  # each begins its workloads' names, and is a workload of Embree's
ISAS: dict[str, dict[str, str]] = {"AVX-512": {}, "AVX2": ONLY_AVX2} if USES_AVX512 else {"Share": {}}
NATIVE = next(iter(ISAS))
A_TENTH = ("-n", "100000")
NOT_RUN = Result(unsupported="not among the drivers")

Results = dict[tuple[str, str, str], Result]  # by workload, contender and instruction set


def _kind(workload: str) -> str:
    return workload.partition("_")[0]


def _measure(bench: Bench, drivers: Sequence[Driver], names: Sequence[str], isas: Sequence[str],
             options: tuple[str, ...] = ()) -> Results:
    """All the runs of one kind must give the same hits. Scoria goes last, so that another's are the reference."""
    results: Results = {}
    for kind in dict.fromkeys(map(_kind, names)):
        alike = [name for name in names if _kind(name) == kind]
        # A peer takes seconds to build the scene and to trace a frame, so it gets one round and few frames.
        runs = [Run(name, driver, options=(*options, "-f", "1"), once=True)
                for driver in drivers if driver != SCORIA for name in alike]
        if kind in RAY_KINDS and EMBREE_PROGRAM.exists():
            runs.append(Run(kind, EMBREE, program=EMBREE_PROGRAM, options=options))
        if SCORIA in drivers:
            runs += [Run(name, options=options) for name in alike]
        keyed = {(run.workload, run.driver.name, isa): replace(run, variables=ISAS[isa])
                 for run in runs for isa in isas}
        results.update(zip(keyed, bench.compare(list(keyed.values()))))
    return results


def _nanoseconds_a_ray(result: Result) -> float:
    return 1e9 * result.seconds / int(result.facts["rays"])


def _format_rate(result: Result) -> str:
    return f"{1e3 / _nanoseconds_a_ray(result):.2f}" if result.valid else "FAILED" if result.problem else "-"


def _format_shares(results: Results, names: Sequence[str]) -> str:
    if not EMBREE_PROGRAM.exists():
        return "Embree is left out: tools/bootstrap --bench builds its program."
    rows = [["Workload", "Embree's fastest mode", "Scoria, M rays/s", "Embree, M rays/s", *ISAS]]
    for name in names:
        if _kind(name) not in RAY_KINDS:
            continue
        pairs = [(results.get((name, SCORIA.name, isa), NOT_RUN),
                  results[_kind(name), EMBREE.name, isa]) for isa in ISAS]
        modes = " / ".join(dict.fromkeys(embree.facts.get("mode", "-") for _, embree in pairs))
        shares = [f"{_nanoseconds_a_ray(embree) / _nanoseconds_a_ray(ours):.0%}" if ours.valid and embree.valid else "-"
                  for ours, embree in pairs]
        rows.append([name, modes, *map(_format_rate, pairs[0]), *shares])
    return format_table(rows, text_columns=2) if len(rows) > 1 else ""


def _format_scaling(tenth: Results, whole: Results) -> str:
    of_builds: dict[str, Callable[[Result], float]] = {
        "ms": lambda result: 1e3 * result.seconds, "MB": lambda result: int(result.facts["structure_bytes"]) / 1e6}
    rows = [["Measure", "Tracer", "A tenth of the triangles", "All", "Growth"]]
    for (name, contender, isa), small in tenth.items():
        large = whole[name, contender, isa]
        if not (small.valid and large.valid):
            continue
        for unit, value in (of_builds if name == "build" else {"ns a ray": _nanoseconds_a_ray}).items():
            rows.append([f"{_kind(name)}, {unit}", contender, f"{value(small):.1f}", f"{value(large):.1f}",
                         format_ratio(value(large) / value(small))])
    return format_table(rows, text_columns=2) if len(rows) > 1 else ""


def compare_rays(bench: Bench, drivers: Sequence[Driver],
                 workloads: Sequence[Workload]) -> tuple[list[Comparison], str]:
    """The speed-ups, and the section's tables."""
    names = [workload.name for workload in workloads if workload.group == "rays"]
    drivers = [driver for driver in drivers if driver != SWIFTSHADER]  # it has no ray tracing
    if not names or not drivers:
        return [], ""
    whole = _measure(bench, drivers, names, list(ISAS))
    scaled = [name for name in names if name == "build" or name.endswith("_query")]
    tenth = _measure(bench, drivers, scaled, [NATIVE], A_TENTH)

    comparisons = []
    for name in names:
        native, *limited = [Comparison(name, {driver.name: whole[name, driver.name, isa] for driver in drivers})
                            for isa in ISAS]
        comparisons.append(replace(native, on_avx2=limited[0]) if limited else native)
        if (ours := native.results.get(SCORIA.name)) and ours.unsupported:
            bench.problems.append(f"{name}: Scoria lacks {ours.unsupported}")
    tables = [format_comparisons(comparisons, with_mean=False), _format_shares(whole, names),
              _format_scaling(tenth, whole)]
    return comparisons, "\n\n".join(filter(None, tables))
