"""An X server with no monitor, whose screen can be read."""

import struct
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from lib.drivers import ToolError

# OpenGL through Zink. Mesa only lets Zink use a CPU device when software rendering is asked for.
ZINK = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"}


@dataclass(frozen=True)
class Picture:
    width: int
    height: int
    bgra: bytes

    def at(self, x: int, y: int) -> tuple[int, int, int]:
        blue, green, red = struct.unpack_from("3B", self.bgra, 4 * (y * self.width + x))
        return red, green, blue


@dataclass(frozen=True)
class Desktop:
    display: str
    width: int
    height: int
    screen_file: Path

    def read_screen(self) -> Picture:
        # The file is in the XWD format, which ends with the pixels.
        return Picture(self.width, self.height, self.screen_file.read_bytes()[-4 * self.width * self.height:])


@contextmanager
def start_desktop(width: int, height: int) -> Iterator[Desktop]:
    with tempfile.TemporaryDirectory(prefix="scoria-desktop-") as folder:
        command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-fbdir", folder,
                   "-screen", "0", f"{width}x{height}x24"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                if not server.stdout or not (number := server.stdout.readline().strip()):
                    raise ToolError("Xvfb did not start")
                yield Desktop(f":{number}", width, height, Path(folder) / "Xvfb_screen0")
            finally:
                server.terminate()
