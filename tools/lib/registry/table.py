"""The table of what Scoria supports, src/api/registry/extensions.toml."""

import hashlib
import tomllib
from dataclasses import dataclass
from pathlib import Path

from lib.drivers import ToolError
from lib.registry.vk_xml import Registry, holds

TABLE = Path("src/api/registry/extensions.toml")


@dataclass(frozen=True)
class Row:
    name: str  # of a core version or an extension
    area: str  # its heading in the table
    lacks: list[str]  # its features that Scoria does not support
    source: str  # its own file, from src/api/; may be empty


def read_table(text: str) -> list[Row]:
    try:
        areas = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ToolError(f"{TABLE}: {error}") from error
    rows: dict[str, Row] = {}
    for area, entries in areas.items():
        for name, columns in entries.items():
            if not isinstance(columns, dict) or not columns.keys() <= {"lacks", "source"}:
                raise ToolError(f"{name}: a row is {{}}, with `lacks` or `source` inside if need be")
            if name in rows:
                raise ToolError(f"{name} is listed twice")
            rows[name] = Row(name, area, columns.get("lacks", []), columns.get("source", ""))
    return list(rows.values())


def digest(rows: list[Row]) -> str:
    """Recorded in the output, so that a test with no registry can tell that the table has changed since."""
    return hashlib.sha256(repr(rows).encode()).hexdigest()[:16]


def check_table(rows: list[Row], registry: Registry, root: Path) -> None:
    listed = {row.name for row in rows}
    for row in rows:
        if row.name not in registry.interfaces:
            raise ToolError(f"{row.name} is not in this registry, whose header version is {registry.header_version}")
        depends = registry.interfaces[row.name].depends
        if not holds(depends, listed):
            choices = sorted(" and ".join(sorted(names - listed)) for names in depends)
            raise ToolError(f"{row.name} needs {', or '.join(choices)}")
        if row.source and not (root / "src/api" / row.source).is_file():
            raise ToolError(f"{row.name}: src/api/{row.source} does not exist")
