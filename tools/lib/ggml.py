"""Drives ggml's C API, to compare its Vulkan back end with its CPU back end.

As a program: `python3 -m lib.ggml [--time] OPERATION...` prints a line of JSON for each operation.
"""

import argparse
import ctypes
import json
import math
import os
import random
import time
from array import array
from collections.abc import Callable
from ctypes import c_bool, c_char_p, c_float, c_int, c_int64, c_size_t, c_void_p
from typing import Any

from lib.drivers import BUILD

LIBRARIES = BUILD / "clients/node_modules/@node-llama-cpp/linux-x64-vulkan/bins/linux-x64-vulkan"
TYPES = {"f32": 0, "f16": 1, "q4_0": 2, "q8_0": 8, "q4_K": 12, "q6_K": 14}
FIRST_RUNS = 30


class _ContextParameters(ctypes.Structure):
    _fields_ = [("memory_size", c_size_t), ("memory", c_void_p), ("no_alloc", c_bool)]


# The result's type, then the parameters'.
_SIGNATURES: dict[str, list[Any]] = {
    "init": [c_void_p, _ContextParameters],
    "new_tensor_2d": [c_void_p, c_void_p, c_int, c_int64, c_int64],
    "mul_mat": [c_void_p, c_void_p, c_void_p, c_void_p],
    "soft_max": [c_void_p, c_void_p, c_void_p],
    "rms_norm": [c_void_p, c_void_p, c_void_p, c_float],
    "new_graph": [c_void_p, c_void_p],
    "build_forward_expand": [None, c_void_p, c_void_p],
    "nbytes": [c_size_t, c_void_p],
    "quantize_chunk": [c_size_t, c_int, c_char_p, c_void_p, c_int64, c_int64, c_int64, c_void_p],
    "backend_load_all_from_path": [None, c_char_p],
    "backend_dev_by_name": [c_void_p, c_char_p],
    "backend_dev_description": [c_char_p, c_void_p],
    "backend_dev_init": [c_void_p, c_void_p, c_char_p],
    "backend_alloc_ctx_tensors": [c_void_p, c_void_p, c_void_p],
    "backend_tensor_set": [None, c_void_p, c_void_p, c_size_t, c_size_t],
    "backend_tensor_get": [None, c_void_p, c_void_p, c_size_t, c_size_t],
    "backend_graph_compute": [c_int, c_void_p, c_void_p],
    "backend_free": [None, c_void_p],
}


class Ggml:
    """ggml.mul_mat(...) calls ggml_mul_mat."""

    def __init__(self) -> None:
        os.environ.setdefault("GGML_VK_VISIBLE_DEVICES", "0")  # or it skips CPU devices
        self._library = ctypes.CDLL(str(next(LIBRARIES.glob("libggml.*so"))))
        self.backend_load_all_from_path(bytes(LIBRARIES))

    def __getattr__(self, name: str) -> Callable[..., Any]:
        function = getattr(self._library, f"ggml_{name}")
        function.restype, *function.argtypes = _SIGNATURES[name]
        return function  # type: ignore[no-any-return]


def _random_floats(count: int, seed: int) -> bytes:
    generator = random.Random(seed)
    period = array("f", (generator.uniform(-1, 1) for _ in range(min(count, 65521))))  # a prime, so rows differ
    return (period * math.ceil(count / len(period)))[:count].tobytes()


class Operation:
    """One of `soft_max:COLUMNSxROWS`, `rms_norm:COLUMNSxROWS` and `TYPE:MxNxK`, a matrix product."""

    def __init__(self, ggml: Ggml, backend: int, name: str) -> None:
        self._ggml, self._backend = ggml, backend
        kind, shape = name.split(":")
        sizes = [int(size) for size in shape.split("x")]
        context = ggml.init(_ContextParameters(1 << 20, None, True))
        inputs = [("f32", sizes[0], sizes[1])]
        if kind in TYPES:
            inputs = [(kind, sizes[2], sizes[0]), ("f32", sizes[2], sizes[1])]
        tensors = [ggml.new_tensor_2d(context, TYPES[element], *extent) for element, *extent in inputs]
        if kind in TYPES:
            self._result = ggml.mul_mat(context, *tensors)
        else:
            self._result = getattr(ggml, kind)(context, *tensors, *([1e-6] if kind == "rms_norm" else []))
        self._graph = ggml.new_graph(context)
        ggml.build_forward_expand(self._graph, self._result)
        ggml.backend_alloc_ctx_tensors(context, backend)
        for seed, (tensor, (element, columns, rows)) in enumerate(zip(tensors, inputs)):
            data = ctypes.create_string_buffer(ggml.nbytes(tensor))
            ggml.quantize_chunk(TYPES[element], _random_floats(columns * rows, seed), data, 0, rows, columns, None)
            ggml.backend_tensor_set(tensor, data, 0, len(data))

    def compute(self) -> "array[float]":
        if self._ggml.backend_graph_compute(self._backend, self._graph) != 0:
            raise RuntimeError("ggml could not compute the graph")
        data = ctypes.create_string_buffer(self._ggml.nbytes(self._result))
        self._ggml.backend_tensor_get(self._result, data, 0, len(data))
        return array("f", data.raw)

    def time(self) -> dict[str, float]:
        """The first runs, in which shaders are compiled, and then the time of one further run."""
        start = time.perf_counter()
        for _ in range(FIRST_RUNS):
            self.compute()
        warm, count = time.perf_counter(), 0
        while time.perf_counter() - warm < 0.5:
            self.compute()
            count += 1
        return {"first_runs_seconds": warm - start, "seconds": (time.perf_counter() - warm) / count}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", action="store_true")
    parser.add_argument("operations", nargs="+", metavar="OPERATION", help=Operation.__doc__)
    arguments = parser.parse_args()
    ggml = Ggml()
    if not (device := ggml.backend_dev_by_name(b"Vulkan0")):
        raise SystemExit("ggml found no Vulkan device that it can use")
    vulkan = ggml.backend_dev_init(device, None)
    cpu = ggml.backend_dev_init(ggml.backend_dev_by_name(b"CPU"), None)
    for name in arguments.operations:
        operation = Operation(ggml, vulkan, name)
        times = operation.time() if arguments.time else {}
        actual, expected = operation.compute(), Operation(ggml, cpu, name).compute()
        # The mean squared error over the mean square, by which ggml's own tests judge a back end.
        error = sum((a - e) ** 2 for a, e in zip(actual, expected)) / sum(e * e for e in expected)
        print(json.dumps({"operation": name, "device": ggml.backend_dev_description(device).decode(), "error": error,
                          **times}), flush=True)
    ggml.backend_free(vulkan)


if __name__ == "__main__":
    main()
