"""Drives llama.cpp's C API: processes a random prompt, generates tokens, and compares or saves their logits.

As a program: `python3 -m lib.llama.generate MODEL` prints a line of JSON.
"""

import argparse
import ctypes
import json
import os
import random
import statistics
import time
from array import array
from collections.abc import Callable, Sequence
from ctypes import c_bool, c_char_p, c_int32, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from lib.llama.package import LIBRARIES

# For the error of the logits. The CPU back end rounds each product's input to 8 bits, and two of its builds differ by
# up to 1e-3. Logits that have nothing in common give 2.
TOLERANCE = 5e-3


class _Parameters(ctypes.Structure):
    """Room for the defaults of a model or a context. They are passed back unread, so any release's layout will do."""

    _fields_ = [("words", c_uint64 * 64)]


class _Batch(ctypes.Structure):
    _fields_ = [("token_count", c_int32), ("arrays", c_void_p * 6)]


# The result's type, then the parameters'.
_SIGNATURES: dict[str, list[Any]] = {
    "ggml_backend_load": [c_void_p, c_char_p],
    "ggml_backend_load_all_from_path": [None, c_char_p],
    "ggml_backend_dev_by_name": [c_void_p, c_char_p],
    "ggml_backend_dev_description": [c_char_p, c_void_p],
    "ggml_backend_reg_count": [c_size_t],
    "llama_backend_init": [None],
    "llama_model_default_params": [_Parameters],
    "llama_context_default_params": [_Parameters],
    "llama_model_load_from_file": [c_void_p, c_char_p, _Parameters],
    "llama_init_from_model": [c_void_p, c_void_p, _Parameters],
    "llama_set_n_threads": [None, c_void_p, c_int32, c_int32],
    "llama_model_get_vocab": [c_void_p, c_void_p],
    "llama_vocab_n_tokens": [c_int32, c_void_p],
    "llama_get_memory": [c_void_p, c_void_p],
    "llama_memory_clear": [None, c_void_p, c_bool],
    "llama_batch_get_one": [_Batch, c_void_p, c_int32],
    "llama_decode": [c_int32, c_void_p, _Batch],
    "llama_get_logits_ith": [c_void_p, c_void_p, c_int32],
    "llama_free": [None, c_void_p],
    "llama_model_free": [None, c_void_p],
}


class _Library:
    def __init__(self, folder: Path) -> None:
        if not (paths := sorted(folder.glob("libllama.*so"))):
            raise SystemExit(f"{folder} has no llama.cpp; tools/test --clients installs one")
        self._library = ctypes.CDLL(str(paths[0]))

    def __getattr__(self, name: str) -> Callable[..., Any]:
        function = getattr(self._library, name)
        function.restype, *function.argtypes = _SIGNATURES[name]
        return function  # type: ignore[no-any-return]


class Model:
    """With llama.cpp's defaults, which put every layer on the first Vulkan device if there is one."""

    def __init__(self, path: Path, libraries: Path, on_cpu: bool, cpu_variant: str, threads: int) -> None:
        os.environ["GGML_VK_VISIBLE_DEVICES"] = "" if on_cpu else "0"  # unasked, it skips CPU devices
        self._api = api = _Library(libraries)
        if cpu_variant:
            api.ggml_backend_load(bytes(libraries / f"libggml-cpu-{cpu_variant}.so"))
        elif api.ggml_backend_reg_count() == 0:
            api.ggml_backend_load_all_from_path(bytes(libraries))
        api.llama_backend_init()
        if not (device := api.ggml_backend_dev_by_name(b"CPU" if on_cpu else b"Vulkan0")):
            raise SystemExit("llama.cpp found no device that it can use")
        self.device: str = api.ggml_backend_dev_description(device).decode()
        self._model = api.llama_model_load_from_file(bytes(path), api.llama_model_default_params())
        self._context = self._model and api.llama_init_from_model(self._model, api.llama_context_default_params())
        if not self._context:
            raise SystemExit(f"llama.cpp could not load {path}")
        api.llama_set_n_threads(self._context, threads, threads)
        self.vocabulary: int = api.llama_vocab_n_tokens(api.llama_model_get_vocab(self._model))

    def forget(self) -> None:
        self._api.llama_memory_clear(self._api.llama_get_memory(self._context), False)

    def decode(self, tokens: Sequence[int]) -> tuple["array[float]", float]:
        """The logits that follow the tokens, and the time that they took."""
        ids = (c_int32 * len(tokens))(*tokens)
        start = time.perf_counter()
        if self._api.llama_decode(self._context, self._api.llama_batch_get_one(ids, len(ids))) != 0:
            raise SystemExit("llama.cpp could not decode")
        logits = self._api.llama_get_logits_ith(self._context, -1)
        seconds = time.perf_counter() - start
        return array("f", ctypes.string_at(logits, 4 * self.vocabulary)), seconds

    def close(self) -> None:
        self._api.llama_free(self._context)
        self._api.llama_model_free(self._model)


def generate(model: Model, prompt: Sequence[int], count: int,
             reference: Sequence["array[float]"]) -> list[tuple["array[float]", float]]:
    """The prompt's step, and one for each token. A reference chooses the tokens, lest a near tie part two runs."""
    model.forget()
    steps = [model.decode(prompt)]
    for number in range(count):
        logits = reference[number] if reference else steps[-1][0]
        steps.append(model.decode([logits.index(max(logits))]))
    return steps


def _error(actual: Sequence[Sequence[float]], expected: Sequence[Sequence[float]]) -> float:
    """The worst step's mean squared error over its mean square, by which ggml's own tests judge a back end."""
    errors = [sum((a - e) ** 2 for a, e in zip(ours, theirs, strict=True)) / sum(e * e for e in theirs)
              for ours, theirs in zip(actual, expected, strict=True)]
    return max(error if error >= 0 else float("inf") for error in errors)  # max() would skip a NaN


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("--cpu", action="store_true", help="use the CPU back end")
    parser.add_argument("--libraries", type=Path, default=LIBRARIES, metavar="FOLDER", help="another llama.cpp")
    parser.add_argument("--cpu-variant", default="", metavar="NAME", help="such as haswell, if that build has several")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)), help="of the CPU back end")
    parser.add_argument("--prompt", type=int, default=128, metavar="TOKENS")
    parser.add_argument("--generate", type=int, default=16, metavar="TOKENS")
    parser.add_argument("--save", type=Path, metavar="FILE", help="write the logits")
    parser.add_argument("--compare", type=Path, metavar="FILE", help="with saved logits")
    parser.add_argument("--seconds", type=float, default=0, help="then do it all again for so long, and time that")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    model = Model(arguments.model, arguments.libraries, arguments.cpu, arguments.cpu_variant, arguments.threads)
    prompt = random.Random(1).choices(range(model.vocabulary), k=arguments.prompt)
    saved = array("f", arguments.compare.read_bytes() if arguments.compare else b"")
    reference = [saved[start:start + model.vocabulary] for start in range(0, len(saved), model.vocabulary)]
    runs = [generate(model, prompt, arguments.generate, reference)]
    deadline = time.perf_counter() + arguments.seconds
    while time.perf_counter() < deadline:
        runs.append(generate(model, prompt, arguments.generate, reference))
    model.close()

    logits = [step for step, _ in runs[-1]]
    answer: dict[str, Any] = {"device": model.device, "first_run_seconds": sum(seconds for _, seconds in runs[0])}
    if len(runs) > 1:
        timed = runs[len(runs) // 2:]  # a driver may still be compiling in the first half
        answer["prompt_seconds"] = statistics.median(run[0][1] for run in timed)
        answer["token_seconds"] = statistics.median(seconds for run in timed for _, seconds in run[1:])
    if reference:
        answer["error"] = _error(logits, reference)
    if arguments.save:
        arguments.save.write_bytes(b"".join(step.tobytes() for step in logits))
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
