"""Tables that read well in a terminal and are valid Markdown."""

from collections.abc import Sequence


def format_table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """The first row is the heading. Columns after the text columns are aligned right."""
    widths = [max(3, *map(len, column)) for column in zip(*rows)]

    def line(cells: Sequence[str]) -> str:
        padded = (cell.ljust(width) if i < text_columns else cell.rjust(width)
                  for i, (cell, width) in enumerate(zip(cells, widths)))
        return "| " + " | ".join(padded) + " |"

    rule = ["-" * width if i < text_columns else "-" * (width - 1) + ":" for i, width in enumerate(widths)]
    return "\n".join(line(row) for row in [rows[0], rule, *rows[1:]])
