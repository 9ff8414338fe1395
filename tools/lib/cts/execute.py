"""Runs batches of cases in deqp-vk, going on after a crash or a time-out."""

import os
import re
import select
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lib.cts.cases import PREFIX
from lib.drivers import ToolError

PASSING = {"Pass", "QualityWarning", "CompatibilityWarning"}
UNSUPPORTED = "NotSupported"
FAILING = {"Fail", "ResourceError", "InternalError", "DeviceLost", "Waiver", "Crash", "Timeout", "Missing"}

_CASE_START = re.compile(f"Test case '{re.escape(PREFIX)}(.*)'\\.\\.")
_CASE_END = re.compile(f"  ({'|'.join(PASSING | FAILING | {UNSUPPORTED})}) \\((.*)")
_GROUP_SET_UP_SECONDS = 600


@dataclass(frozen=True)
class Outcome:
    case: str
    status: str
    message: str = ""
    seconds: float = 0


@dataclass
class _Progress:
    """Follows what one deqp-vk process prints."""

    case: str = ""  # the one that is running
    since: float = field(default_factory=time.monotonic)
    remarks: list[str] = field(default_factory=list)  # all else that was printed since then

    def read(self, line: str) -> Outcome | None:
        if start := _CASE_START.match(line):
            self.case, self.since, self.remarks = start[1], time.monotonic(), []
        elif self.case and (end := _CASE_END.match(line)):
            return self.finish(end[1], end[2].removesuffix(")"))
        elif line.strip():
            self.remarks = [*self.remarks[-2:], line]
        return None

    def finish(self, status: str, message: str) -> Outcome:
        text = " ".join(" | ".join([message, *self.remarks]).split())
        outcome = Outcome(self.case, status, text, time.monotonic() - self.since)
        self.case, self.since, self.remarks = "", time.monotonic(), []
        return outcome


@dataclass
class Executor:
    deqp: Path
    environment: dict[str, str]
    timeout_seconds: float
    log_folder: Path | None  # for deqp-vk's own detailed logs
    report: Callable[[Outcome], None]
    stopping: threading.Event = field(default_factory=threading.Event)

    def run_batch(self, cases: list[str]) -> None:
        remaining = dict.fromkeys(cases)
        while remaining and not self.stopping.is_set():
            count_before = len(remaining)
            for outcome in self._run_process(list(remaining)):
                remaining.pop(outcome.case, None)
                self.report(outcome)
            if len(remaining) == count_before and not self.stopping.is_set():
                for case in remaining:
                    self.report(Outcome(case, "Missing", "deqp-vk has no such case"))
                return

    def _command(self, cases: list[str], folder: Path) -> list[str]:
        (folder / "cases.txt").write_text("".join(f"{PREFIX}{case}\n" for case in cases))
        command = [str(self.deqp), f"--deqp-caselist-file={folder}/cases.txt",
                   f"--deqp-shadercache-filename={folder}/shaders.bin", f"--deqp-archive-dir={self.deqp.parent}"]
        if self.log_folder:
            return [*command, f"--deqp-log-filename={self.log_folder}/{cases[0][-200:]}.qpa"]
        return [*command, f"--deqp-log-filename={os.devnull}", "--deqp-log-images=disable",
                "--deqp-log-shader-sources=disable", "--deqp-log-flush=disable"]

    def _run_process(self, cases: list[str]) -> Iterator[Outcome]:
        progress = _Progress()
        last_case = ""
        with tempfile.TemporaryDirectory(prefix="scoria-cts-") as folder, \
                subprocess.Popen(self._command(cases, Path(folder)), cwd=folder, env=self.environment,
                                 stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
            try:
                for line in self._lines(process, progress):
                    if outcome := progress.read(line):
                        last_case = outcome.case
                        yield outcome
                status, message = "Crash", _describe_exit(process.wait())
            except TimeoutError:
                status, message = "Timeout", f"no result after {time.monotonic() - progress.since:.0f} s"
            finally:
                process.kill()
        if self.stopping.is_set():
            return
        if progress.case:
            yield progress.finish(status, message)
        elif process.returncode != 0 and not last_case:
            raise ToolError(f"deqp-vk ran no case, from {cases[0]} on ({message}): {' '.join(progress.remarks)}")
        elif process.returncode < 0:
            yield Outcome(f"{last_case}.(afterwards)", status, message)

    def _lines(self, process: subprocess.Popen[bytes], progress: _Progress) -> Iterator[str]:
        assert process.stdout
        pending = b""
        while not self.stopping.is_set():
            if time.monotonic() - progress.since > (self.timeout_seconds if progress.case else _GROUP_SET_UP_SECONDS):
                break
            if select.select([process.stdout], [], [], 0.5)[0]:
                if not (data := os.read(process.stdout.fileno(), 1 << 16)):
                    return
                *lines, pending = (pending + data).split(b"\n")
                yield from (line.decode(errors="replace") for line in lines)
        raise TimeoutError


def _describe_exit(status: int) -> str:
    return signal.strsignal(-status) or f"signal {-status}" if status < 0 else f"exit status {status}"
