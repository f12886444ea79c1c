"""Stress losses, each with its dates."""

from dar_core.basics.markup import Cell, table

from ..text.stress import Rows


def dated_table(found: Rows) -> str:
    """The second column, of dates, becomes a detail of the first, so that a phone has room."""
    rows: list[list[Cell | str]] = [[Cell(name, dates), *rest] for name, dates, *rest in found.rows]
    return table([found.header[0], *found.header[2:]], rows, "dense")
