"""Checks Scoria against Khronos's own headers, from conda-forge: compares every size, offset and value that include/
also declares, compiles the API layer with them, and tests the driver's entry points against their registry."""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lib.drivers import BUILD, ROOT, ToolError
from lib.registry.compare import compare_headers

# A fixed release, so that the result changes only with the repository.
HEADERS_VERSION = "1.4.341"
WORK = BUILD / "khronos"
# What nearly every file of the API layer includes. Precompiling more makes each file slower.
PRECOMPILED = ["../tools/lib/pch/standard.h", "api/command/command_buffer.h", "api/device/device.h",
               "api/registry/chain.h", "api/registry/entry_point.h"]


def install_headers() -> Path:
    prefix = WORK / HEADERS_VERSION
    if not (prefix / "include/vulkan/vulkan_core.h").is_file():
        if shutil.which("micromamba") is None:
            raise ToolError("install micromamba, or name an installation of Vulkan-Headers with --prefix")
        command = ["micromamba", "create", "--yes", "--quiet", "--no-deps", f"--root-prefix={WORK / 'micromamba'}",
                   f"--prefix={prefix}", "--override-channels", "--channel=conda-forge",
                   f"libvulkan-headers={HEADERS_VERSION}"]
        if subprocess.run(command).returncode != 0:
            raise ToolError("could not install libvulkan-headers from conda-forge")
    return prefix


def declarations_agree(prefix: Path) -> bool:
    comparison = compare_headers((ROOT / "include/vulkan_additions.h").read_text(), prefix / "include")
    for difference in comparison.differences:
        print(f"include/ differs from Khronos's headers: {difference}", file=sys.stderr)
    print(f"compared {comparison.compared} declarations; these headers lack {comparison.only_ours} others")
    return comparison.compared != 0 and not comparison.differences


def api_layer_compiles(prefix: Path) -> bool:
    entries = [entry for entry in json.loads((BUILD / "compile_commands.json").read_text())
               if (BUILD / entry["file"]).resolve().is_relative_to(ROOT / "src/api")]
    sources = sorted({entry["file"] for entry in entries})
    flags = [word for word in shlex.split(entries[0]["command"]) if word.startswith(("-I", "-D", "-W", "-std", "-m"))]

    def compiles(*arguments: str) -> bool:
        return subprocess.run(["g++", f"-I{prefix / 'include'}", *flags, *arguments], cwd=BUILD).returncode == 0

    header = WORK / "api.h"
    header.write_text("".join(f'#include "{name}"\n' for name in PRECOMPILED))
    if not compiles("-xc++-header", str(header)):
        return False
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda source: compiles("-fsyntax-only", "-include", str(header), source), sources))
    print(f"compiled {sum(results)} of the API layer's {len(results)} files")
    return all(results)


def entry_points_agree(prefix: Path) -> bool:
    environment = {**os.environ, "PYTHONPATH": f"{ROOT / 'tools'}:{ROOT / 'tests'}",
                   "SCORIA_TEST_REGISTRY": str(prefix / "share/vulkan/registry/vk.xml")}
    command = [sys.executable, "-B", "-m", "unittest", "--quiet", "scripts.entry_points_test"]
    return subprocess.run(command, env=environment).returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prefix", type=Path, help="use this installation of Vulkan-Headers instead")
    arguments = parser.parse_args()
    if not (BUILD / "compile_commands.json").is_file():
        raise ToolError("build Scoria first, with tools/bootstrap")
    WORK.mkdir(exist_ok=True)
    prefix = arguments.prefix.resolve() if arguments.prefix else install_headers()
    return 0 if all([declarations_agree(prefix), api_layer_compiles(prefix), entry_points_agree(prefix)]) else 1
