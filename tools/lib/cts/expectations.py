"""The known failures. A case that is not listed must pass or be unsupported."""

from pathlib import Path

from lib.cts.cases import Patterns
from lib.cts.execute import FAILING, UNSUPPORTED, Outcome
from lib.drivers import ToolError


class Expectations:
    """Reads paragraphs that each have a reason, in lines that start with #, and then lines of `STATUS PATTERN`."""

    def __init__(self, path: Path | None) -> None:
        patterns: dict[str, list[str]] = {}
        has_reason = False
        for number, line in enumerate(path.read_text().splitlines() if path else [], 1):
            words = line.split()
            if not words or line.startswith("#"):
                has_reason = len(words) > 1 or (has_reason and bool(words))
            elif len(words) != 2 or words[0] not in FAILING:
                raise ToolError(f"{path}:{number}: expected one of {', '.join(sorted(FAILING))}, then a case")
            elif not has_reason:
                raise ToolError(f"{path}:{number}: a known failure needs a comment above it that gives the reason")
            else:
                patterns.setdefault(words[0], []).append(words[1])
        self._failures = {status: Patterns(names) for status, names in patterns.items()}

    def is_surprise(self, outcome: Outcome) -> bool:
        expected = [status for status, patterns in self._failures.items() if patterns.match(outcome.case)]
        if outcome.status in FAILING:
            return outcome.status not in expected
        return bool(expected) and outcome.status != UNSUPPORTED
