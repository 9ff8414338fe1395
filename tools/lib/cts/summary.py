"""Collects outcomes as they come, and sums them up."""

import sys
import threading
import time
from collections import Counter, defaultdict
from typing import TextIO

from lib.cts.execute import FAILING, PASSING, UNSUPPORTED, Outcome
from lib.cts.expectations import Expectations
from lib.tables import format_table

_COLUMNS = ["Pass", "Fail", "Crash", "Timeout", "Unsupported"]


def _column(status: str) -> str:
    if status in PASSING:
        return "Pass"
    if status == UNSUPPORTED:
        return "Unsupported"
    return status if status in _COLUMNS else "Fail"


class Summary:
    def __init__(self, case_count: int, expectations: Expectations, group_depth: int, results: TextIO) -> None:
        self.surprises: list[Outcome] = []
        self._case_count = case_count
        self._expectations = expectations
        self._group_depth = group_depth
        self._results = results
        self._groups: dict[str, Counter[str]] = defaultdict(Counter)
        self._totals: Counter[str] = Counter()
        self._lock = threading.Lock()
        self._start = self._last_shown = time.monotonic()

    def add(self, outcome: Outcome) -> None:
        group = ".".join(outcome.case.split(".")[:-1][:self._group_depth])
        with self._lock:
            self._groups[group][_column(outcome.status)] += 1
            self._totals[_column(outcome.status)] += 1
            if self._expectations.is_surprise(outcome):
                self.surprises.append(outcome)
            print(outcome.case, outcome.status, f"{outcome.seconds:.3f}", outcome.message, sep="\t",
                  file=self._results, flush=True)
            self._show_progress()

    def _show_progress(self) -> None:
        terminal = sys.stderr.isatty()
        if time.monotonic() - self._last_shown >= (0.2 if terminal else 60):
            self._last_shown = time.monotonic()
            print(f"{self._totals.total()} of {self._case_count} cases, {len(self.surprises)} unexpected",
                  end="\r" if terminal else "\n", file=sys.stderr, flush=True)

    def _format_surprises(self, limit: int) -> list[str]:
        """One example of each kind, the commonest first."""
        kinds: dict[tuple[str, str], list[Outcome]] = defaultdict(list)
        for outcome in self.surprises:
            kinds[outcome.status, outcome.message].append(outcome)
        lines = []
        for first, *others in sorted(kinds.values(), key=len, reverse=True)[:limit]:
            message = first.message[:300] if first.status in FAILING else "is listed as a known failure"
            lines.append(f"{first.status} {first.case}{f' and {len(others)} more' if others else ''}\n    {message}")
        if len(kinds) > limit:
            lines.append(f"... and {len(kinds) - limit} more kinds")
        return lines

    def format(self, surprise_limit: int) -> str:
        rows = [[group, *(str(counts[column]) for column in _COLUMNS)]
                for group, counts in [*sorted(self._groups.items()), ("all", self._totals)]]
        supported = self._totals.total() - self._totals["Unsupported"]
        passed = self._totals["Pass"]
        percent = passed * 10000 // max(supported, 1) / 100  # rounded down, so that 100% means all
        return "\n".join([
            format_table([["Group", *_COLUMNS], *rows]), "", *self._format_surprises(surprise_limit),
            f"{passed} of {supported} supported cases pass ({percent:.2f}%), of "
            f"{self._totals.total()} run in {time.monotonic() - self._start:.0f} s; {len(self.surprises)} unexpected"])
