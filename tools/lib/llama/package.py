"""conda-forge's build of llama.cpp, which tools/test --clients installs."""

import subprocess
from pathlib import Path

from lib.drivers import BUILD, ToolError

PREFIX = BUILD / "conda/llama.cpp"
LIBRARIES = PREFIX / "lib"
QUANTIZE = PREFIX / "bin/llama-quantize"
WEIGHT_TYPES = ["F16", "Q8_0", "Q4_0", "Q4_K"]


def require_package() -> None:
    if not QUANTIZE.is_file():
        raise ToolError("llama.cpp is installed by: tools/test --clients")


def quantize(model: Path, weight_type: str) -> Path:
    """The same F16 model with all its matrices of that type, in a file beside it."""
    if weight_type == "F16":
        return model
    output = model.with_stem(f"{model.stem}-{weight_type}")
    process = subprocess.run([str(QUANTIZE), "--pure", str(model), str(output), weight_type], capture_output=True,
                             text=True, errors="replace")
    if process.returncode != 0:
        raise ToolError(f"llama-quantize failed: {process.stderr[-500:]}")
    return output
