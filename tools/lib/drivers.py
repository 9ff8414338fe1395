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

    def environment(self) -> dict[str, str]:
        return {
            **os.environ,
            "VK_ICD_FILENAMES": str(self.manifest),
            "VK_DRIVER_FILES": str(self.manifest),
            "NODEVICE_SELECT": "1",  # Mesa's implicit layer
        }


def _lavapipe_manifest() -> Path:
    folder = Path("/usr/share/vulkan/icd.d")
    return next(folder.glob("lvp_icd*.json"), folder / "lvp_icd.json")


SCORIA = Driver("Scoria", BUILD / "icd/scoria_icd.json")
LAVAPIPE = Driver("lavapipe", _lavapipe_manifest())
SWIFTSHADER = Driver("SwiftShader", Path("/usr/lib/chromium/vk_swiftshader_icd.json"))
PEERS = [LAVAPIPE, SWIFTSHADER]


def find_driver(name_or_manifest: str) -> Driver:
    known = {driver.name.lower(): driver for driver in [SCORIA, *PEERS]}
    path = Path(name_or_manifest)
    driver = known.get(name_or_manifest.lower()) or Driver(path.stem, path.resolve())
    if not driver.manifest.is_file():
        raise ToolError(f"{driver.manifest} does not exist; a driver is one of {', '.join(known)}, or a manifest")
    return driver
