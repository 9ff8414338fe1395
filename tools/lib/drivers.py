"""Where Scoria and its peers are, and how to point the Vulkan loader at one of them."""

import os
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SCORIA_BUILD") or ROOT / "build").resolve()


class ToolError(Exception):
    """A failure that the user can mend, shown without a traceback."""


@dataclass(frozen=True)
class Driver:
    name: str
    manifest: Path
    libraries: Path | None = None  # newer than the system's, which an X11 program would load first

    def environment(self) -> dict[str, str]:
        search_path = [str(folder) for folder in (self.libraries, os.environ.get("LD_LIBRARY_PATH")) if folder]
        return {
            **os.environ,
            **({"LD_LIBRARY_PATH": ":".join(search_path)} if search_path else {}),
            "VK_ICD_FILENAMES": str(self.manifest),
            "VK_DRIVER_FILES": str(self.manifest),
            "NODEVICE_SELECT": "1",  # Mesa's implicit layer
        }


def _lavapipe_manifest(prefix: Path) -> Path:
    folder = prefix / "share/vulkan/icd.d"
    return next(folder.glob("lvp_icd*.json"), folder / "lvp_icd.json")


SCORIA = Driver("Scoria", BUILD / "icd/scoria_icd.json")
# The distribution's lavapipe is the tests' reference. tools/bootstrap --bench installs the current one.
SYSTEM_LAVAPIPE = Driver("system-lavapipe", _lavapipe_manifest(Path("/usr")))
SWIFTSHADER = Driver("SwiftShader", Path("/usr/lib/chromium/vk_swiftshader_icd.json"))

# Mesa's "avx" turns off AVX-512 and leaves AVX2. SwiftShader has no such setting; its vectors have 128 bits.
ONLY_AVX2 = {"SCORIA_ISA": "avx2", "GALLIUM_OVERRIDE_CPU_CAPS": "avx"}


def find_current_lavapipe() -> Driver | None:
    """Looked for at each call, as a tool may install it after it has started."""
    prefix = BUILD / "conda/mesa-lavapipe"
    manifest = _lavapipe_manifest(prefix)
    return Driver("lavapipe", manifest, prefix / "lib") if manifest.is_file() else None


def find_driver(name_or_manifest: str) -> Driver:
    lavapipe = find_current_lavapipe() or Driver("lavapipe", SYSTEM_LAVAPIPE.manifest)
    known = {driver.name.lower(): driver for driver in [SCORIA, lavapipe, SYSTEM_LAVAPIPE, SWIFTSHADER]}
    path = Path(name_or_manifest)
    driver = known.get(name_or_manifest.lower()) or Driver(path.stem, path.resolve())
    if not driver.manifest.is_file():
        raise ToolError(f"{driver.manifest} does not exist; a driver is one of {', '.join(known)}, or a manifest")
    return driver
