"""Turns results into tables and a chart."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lib.bench.measure import Result
from lib.drivers import SCORIA
from lib.tables import format_table


@dataclass(frozen=True)
class Comparison:
    name: str
    results: dict[str, Result]  # by driver
    on_avx2: "Comparison | None" = None  # the same with every driver held to AVX2, on a machine that has more

    @property
    def speedup(self) -> float | None:
        """Scoria's speed as a multiple of the faster peer's."""
        ours = self.results.get(SCORIA.name)
        peers = [result.seconds for name, result in self.results.items() if name != SCORIA.name and result.valid]
        return min(peers) / ours.seconds if ours and ours.valid and peers else None


def format_time(result: Result) -> str:
    if not result.valid:
        return "FAILED" if result.problem else "unsupported"
    scale, unit = (1, "s") if result.seconds >= 1 else (1e3, "ms") if result.seconds >= 1e-3 else (1e6, "µs")
    value = result.seconds * scale
    return f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2}f} {unit}"


def format_ratio(ratio: float | None) -> str:
    return "-" if ratio is None else f"{ratio:.2f}x"


def _format_memory(comparison: Comparison) -> str:
    return " / ".join(f"{result.memory_bytes / 1e6:.0f}" if result.memory_bytes else "-"
                      for result in comparison.results.values())


def _format_summary(summarise: Callable[[list[float]], float], comparisons: Sequence[Comparison]) -> str:
    speedups = [each.speedup for each in comparisons if each.speedup]
    return format_ratio(summarise(speedups) if len(speedups) == len(comparisons) else None)


def format_comparisons(comparisons: Sequence[Comparison], with_mean: bool) -> str:
    drivers = list(comparisons[0].results)
    on_avx2 = [each.on_avx2 for each in comparisons if each.on_avx2]
    columns = {"AVX-512": comparisons, "AVX2": on_avx2} if on_avx2 else {"Speed-up": comparisons}
    rows = [["Workload", *drivers, *columns, "Peak MB"]]
    for index, each in enumerate(comparisons):
        rows.append([each.name, *map(format_time, each.results.values()),
                     *(format_ratio(column[index].speedup) for column in columns.values()), _format_memory(each)])
    summaries: dict[str, Callable[[list[float]], float]] = {
        "geometric mean": statistics.geometric_mean, "median": statistics.median, "worst": min}
    if with_mean and len(comparisons) > 1:
        rows += [[title, *[""] * len(drivers), *(_format_summary(summarise, column) for column in columns.values()), ""]
                 for title, summarise in summaries.items()]
    return format_table(rows)


def format_chart(sections: dict[str, list[Comparison]]) -> str:
    """An SVG bar for each speed-up, on a logarithmic axis."""
    left, row_height, doubling_width, width = 200, 20, 80, 880
    origin = left + doubling_width
    colors = ["#c8501e", "#2b6f9e", "#4b8b3b", "#7a5195"]
    shapes = []
    y = 30
    for number, (section, comparisons) in enumerate(sections.items()):
        y += row_height
        shapes.append(f'<text x="10" y="{y}" font-weight="bold">{section}</text>')
        for comparison in comparisons:
            if comparison.speedup is None:
                continue
            y += row_height
            end = max(left, origin + doubling_width * math.log2(comparison.speedup))
            shapes += [f'<text x="{left - 10}" y="{y}" text-anchor="end">{comparison.name}</text>',
                       f'<rect x="{min(origin, end):.0f}" y="{y - 12}" width="{abs(end - origin):.0f}" height="14" '
                       f'fill="{colors[number % len(colors)]}"/>',
                       f'<text x="{max(origin, end) + 6:.0f}" y="{y}">{comparison.speedup:.1f}x</text>']
    height = y + row_height
    grid = [f'<path d="M{origin + doubling_width * power} 45V{height - 10}" stroke="#ddd"/>'
            f'<text x="{origin + doubling_width * power}" y="40" text-anchor="middle">{2 ** power:g}x</text>'
            for power in range(-1, 7)]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" '
        'font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{left}" y="18" font-weight="bold">Scoria\'s speed over that of the faster peer</text>',
        *grid, *shapes, "</svg>\n"])
