"""Times llama.cpp on a small model: on each driver, and on its own CPU back end."""

import json
import statistics
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from lib import ggml
from lib.bench.measure import Bench, Result
from lib.bench.report import format_ratio
from lib.bench.sections import USES_AVX512
from lib.drivers import ONLY_AVX2, ROOT, SCORIA, SWIFTSHADER, Driver, ToolError
from lib.llama.generate import TOLERANCE
from lib.llama.model import write_model
from lib.llama.package import WEIGHT_TYPES, quantize, require_package
from lib.tables import format_table

PROMPT_TOKENS = 128
GENERATED_TOKENS = 16


@dataclass(frozen=True)
class Contender:
    name: str
    driver: Driver = SCORIA
    options: tuple[str, ...] = ()
    variables: dict[str, str] = field(default_factory=dict)

    @property
    def is_cpu(self) -> bool:
        return "--cpu" in self.options


# conda-forge's CPU back end has only SSE, and leaves a prompt's products to MKL.
PACKAGED_CPU = Contender("CPU, conda-forge", options=("--cpu",))


def _contenders(drivers: Sequence[Driver], only_avx2: bool) -> list[Contender]:
    """SwiftShader lacks the 16-bit storage that llama.cpp needs."""
    variables = {**ONLY_AVX2, "MKL_ENABLE_INSTRUCTIONS": "AVX2"} if only_avx2 else {}
    tuned = ("--cpu", "--libraries", str(ggml.LIBRARIES), *(["--cpu-variant", "haswell"] if only_avx2 else []))
    return [*(Contender(driver.name, driver, (), variables) for driver in drivers if driver != SWIFTSHADER),
            Contender(PACKAGED_CPU.name, options=PACKAGED_CPU.options, variables=variables),
            Contender("CPU, tuned", options=tuned)]


def _generate(bench: Bench, contender: Contender, model: Path, *options: str) -> dict[str, float] | None:
    command = [sys.executable, "-m", "lib.llama.generate", str(model), "--prompt", str(PROMPT_TOKENS),
               "--generate", str(GENERATED_TOKENS), *contender.options, *options]
    environment = {**bench.environment(contender.driver), **contender.variables, "PYTHONPATH": str(ROOT / "tools")}
    process, _ = bench.time_process(command, environment)
    return dict(json.loads(process.stdout)) if process.returncode == 0 else None


def _time(bench: Bench, contender: Contender, model: Path, token_seconds: list[float]) -> Result:
    """The time of the prompt. That of a token is added to `token_seconds`."""
    answer = _generate(bench, contender, model, "--compare", str(model.with_suffix(".logits")),
                       "--seconds", str(bench.seconds * (2 if contender.is_cpu else 8)))
    if answer is None or not answer["error"] < TOLERANCE:
        text = "llama.cpp failed" if answer is None else f"the logits are off by {answer['error']:.2g}"
        return Result(problem=f"Scoria: {text}") if contender.name == SCORIA.name else Result(unsupported=text)
    token_seconds.append(answer["token_seconds"])
    return Result(answer["prompt_seconds"])


def _row(title: str, contenders: Sequence[Contender], rates: Sequence[float | None]) -> list[str]:
    ours = next((rate for each, rate in zip(contenders, rates) if each.name == SCORIA.name), None)
    shares = [(each, ours / rate if ours and rate else None) for each, rate in zip(contenders, rates)
              if each.name != SCORIA.name]
    return [title, *(f"{rate:,.{0 if rate >= 100 else 1}f}" if rate else "FAILED" for rate in rates),
            *(f"{share:.0%}" if share and each.is_cpu else format_ratio(share) for each, share in shares)]


def _table(bench: Bench, contenders: Sequence[Contender], models: dict[str, Path], title: str) -> str:
    prompts, tokens = [], []
    for weight_type, model in models.items():
        token_seconds: list[list[float]] = [[] for _ in contenders]
        results = bench.take_turns(f"llama.cpp, {weight_type}", [
            partial(_time, bench, each, model, seconds) for each, seconds in zip(contenders, token_seconds)])
        prompts.append(_row(f"Prompt, {weight_type}", contenders,
                            [PROMPT_TOKENS / result.seconds if result.valid else None for result in results]))
        tokens.append(_row(f"Generation, {weight_type}", contenders,
                           [1 / statistics.median(seconds) if result.valid else None
                            for result, seconds in zip(results, token_seconds)]))
    names = [each.name for each in contenders]
    return format_table([[title, *names, *(f"Over {name}" for name in names if name != SCORIA.name)],
                         *prompts, *tokens])


def compare_language_model(bench: Bench, drivers: Sequence[Driver]) -> str:
    require_package()
    if not ggml.LIBRARIES.is_dir():
        raise ToolError("the tuned CPU back end is installed by: tools/test --clients")
    write_model(bench.folder / "model.gguf")
    models = {weight_type: quantize(bench.folder / "model.gguf", weight_type) for weight_type in WEIGHT_TYPES}
    for model in models.values():
        if not _generate(bench, PACKAGED_CPU, model, "--save", str(model.with_suffix(".logits"))):
            raise ToolError(f"llama.cpp's CPU back end could not run {model.name}")
    titles = {False: "Tokens a second", **({True: "With AVX2"} if USES_AVX512 else {})}
    return "\n\n".join(_table(bench, _contenders(drivers, only_avx2), models, title)
                       for only_avx2, title in titles.items())
