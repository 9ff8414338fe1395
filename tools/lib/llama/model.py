"""Writes a small language model of the Llama architecture, with seeded random weights, as a GGUF file.

As a program: `python3 -m lib.llama.model FILE`.
"""

import argparse
import math
import random
import struct
from dataclasses import dataclass
from pathlib import Path
from statistics import NormalDist

GGUF_VERSION = 3
ALIGNMENT = 32
# GGUF's numbers for the types of metadata, and ggml's for those of tensors.
UINT32, FLOAT32, STRING = 4, 6, 8
TENSOR_F32, TENSOR_F16 = 0, 1


@dataclass(frozen=True)
class Dimensions:
    """The widths are multiples of 256, which the K-quantised types need."""

    layers: int = 4
    width: int = 1024
    hidden_width: int = 2816
    heads: int = 16
    key_value_heads: int = 4
    vocabulary: int = 4096


def _string(text: str) -> bytes:
    return struct.pack("<Q", len(text.encode())) + text.encode()


def _metadata_value(value: str | int | float) -> bytes:
    if isinstance(value, str):
        return struct.pack("<I", STRING) + _string(value)
    return struct.pack("<II", UINT32, value) if isinstance(value, int) else struct.pack("<If", FLOAT32, value)


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % ALIGNMENT)


def _normal_halves(generator: random.Random, count: int, deviation: float) -> bytes:
    """Each high byte is that of a random quantile and each low byte is random, which spares a loop in Python."""
    quantiles = (NormalDist(0, deviation).inv_cdf((index + 0.5) / 256) for index in range(256))
    data = bytearray(generator.randbytes(2 * count))
    data[1::2] = data[1::2].translate(bytes(struct.pack("<e", value)[1] for value in quantiles))
    return bytes(data)


def _tensor_shapes(size: Dimensions) -> dict[str, tuple[int, ...]]:
    """A matrix's row length comes first."""
    width, keys = size.width, size.width // size.heads * size.key_value_heads
    layer = {"attn_norm": (width,), "attn_q": (width, width), "attn_k": (width, keys), "attn_v": (width, keys),
             "attn_output": (width, width), "ffn_norm": (width,), "ffn_gate": (width, size.hidden_width),
             "ffn_up": (width, size.hidden_width), "ffn_down": (size.hidden_width, width)}
    return {"token_embd": (width, size.vocabulary), "output_norm": (width,), "output": (width, size.vocabulary),
            **{f"blk.{number}.{name}": shape for number in range(size.layers) for name, shape in layer.items()}}


def write_model(path: Path, size: Dimensions = Dimensions(), seed: int = 1) -> None:
    metadata: dict[str, str | int | float] = {
        "general.architecture": "llama", "tokenizer.ggml.model": "none", "llama.vocab_size": size.vocabulary,
        "llama.context_length": 4096, "llama.block_count": size.layers, "llama.embedding_length": size.width,
        "llama.feed_forward_length": size.hidden_width, "llama.attention.head_count": size.heads,
        "llama.attention.head_count_kv": size.key_value_heads, "llama.attention.layer_norm_rms_epsilon": 1e-5}
    shapes = _tensor_shapes(size)
    header = b"GGUF" + struct.pack("<IQQ", GGUF_VERSION, len(shapes), len(metadata))
    header += b"".join(_string(key) + _metadata_value(value) for key, value in metadata.items())
    generator = random.Random(seed)
    tensors: list[bytes] = []
    for name, shape in shapes.items():
        if len(shape) == 1:
            kind, data = TENSOR_F32, b"".join(struct.pack("<f", generator.uniform(0.5, 1.5)) for _ in range(shape[0]))
        else:
            # A product then keeps the size of its input, so every layer counts in the logits.
            deviation = 1 if name == "token_embd" else 1 / math.sqrt(shape[0])
            kind, data = TENSOR_F16, _normal_halves(generator, math.prod(shape), deviation)
        header += _string(f"{name}.weight")
        header += struct.pack(f"<I{len(shape)}QIQ", len(shape), *shape, kind, sum(map(len, tensors)))
        tensors.append(_padded(data))
    with path.open("wb") as file:
        file.writelines([_padded(header), *tensors])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    write_model(arguments.file, seed=arguments.seed)


if __name__ == "__main__":
    main()
