"""The workloads that use optional parts of Vulkan."""

from collections.abc import Sequence

from lib.bench.measure import Bench, Run, Workload, ask
from lib.bench.report import Comparison, format_ratio, format_time
from lib.bench.sections import USES_AVX512, on_each_isa
from lib.drivers import ONLY_AVX2, SCORIA, Driver
from lib.tables import format_table


def compare_features(bench: Bench, drivers: Sequence[Driver], workloads: Sequence[Workload]) -> list[Comparison]:
    """Each against the peers that have its features. A baseline gets no row of its own."""
    baselines = {workload.baseline for workload in workloads}
    comparisons = [on_each_isa(bench, drivers, workload.name)
                   for workload in workloads if workload.group == "features" and workload.name not in baselines]
    for each in comparisons:
        ours = each.results.get(SCORIA.name)
        if ours and ours.unsupported:
            bench.problems.append(f"{each.name}: Scoria lacks {ours.unsupported}")
    return comparisons


def format_baseline_costs(bench: Bench, workloads: Sequence[Workload]) -> str:
    """A further table: Scoria's time with each feature over its time without. The two outputs must match."""
    isas: dict[str, dict[str, str]] = {"AVX-512": {}, "AVX2": ONLY_AVX2} if USES_AVX512 else {"Cost": {}}
    rows = [["Workload", "Baseline", "Baseline's time", *isas]]
    for workload in workloads:
        if not workload.baseline:
            continue
        results = bench.compare([Run(name, variables=variables)
                                 for variables in isas.values() for name in (workload.baseline, workload.name)])
        # The least times, as Scoria's runs differ from each other by less than a shared machine's medians do.
        costs = [used.least_seconds / plain.least_seconds if plain.valid and used.valid else None
                 for plain, used in zip(results[::2], results[1::2])]
        rows.append([workload.name, workload.baseline, format_time(results[0]), *map(format_ratio, costs)])
    return f"\n\n{format_table(rows)}" if len(rows) > 1 else ""


def format_peak_shares(bench: Bench, workloads: Sequence[Workload]) -> str:
    """A further table: Scoria's rate of arithmetic, and its share of what plain C++ reaches in fp32 FMA."""
    counted = [workload for workload in workloads if workload.operations]
    if not counted or bench.cpu_time:
        return ""
    peaks = ask("machine")[0]
    isas: list[tuple[str, dict[str, str], float]] = [("AVX2", ONLY_AVX2, peaks["avx2_flops"])]
    if USES_AVX512:
        isas.insert(0, ("AVX-512", {}, peaks["flops"]))
    rows = [["Workload", *(f"{name}: G a second, of the FMA peak of {peak / 1e9:.0f}" for name, _, peak in isas)]]
    for workload in counted:
        results = bench.compare([Run(workload.name, variables=variables) for _, variables, _ in isas])
        # The least time, as the peak is the best of several tries too.
        rates = [workload.operations / each.least_seconds if each.valid else 0 for each in results]
        rows.append([workload.name, *(f"{rate / 1e9:.0f} ({rate / peak:.0%})" if rate else "-"
                                      for rate, (_, _, peak) in zip(rates, isas))])
    return f"\n\n{format_table(rows)}"
