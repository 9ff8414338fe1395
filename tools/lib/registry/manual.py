"""Writes the tables of docs/extensions.md."""

import re
from collections.abc import Iterable
from itertools import groupby

from lib.drivers import ToolError
from lib.registry.table import Row


def _code_list(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _replace_table(page: str, heading: str, rows: list[str]) -> str:
    table = "".join(f"{line}\n" for line in [heading, "| --- | --- |", *rows])
    page, count = re.subn(rf"^{re.escape(heading)}\n(\|.*\n)*", table, page, flags=re.MULTILINE)
    if count != 1:
        raise ToolError(f"docs/extensions.md must have one table that starts with {heading}")
    return page


def update_manual(page: str, rows: list[Row]) -> str:
    areas = groupby((row for row in rows if not row.name.startswith("VK_VERSION")), lambda row: row.area)
    page = _replace_table(page, "| Area | Extensions |",
                          [f"| {area} | {_code_list(row.name for row in group)} |" for area, group in areas])
    titles = {row.name: re.sub(r"`VK_VERSION_(\d+)_(\d+)`", r"Vulkan \1.\2", f"`{row.name}`") for row in rows}
    return _replace_table(page, "| Of | Features that are not supported |",
                          [f"| {titles[row.name]} | {_code_list(row.lacks)} |" for row in rows if row.lacks])
