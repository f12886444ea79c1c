"""From one series' cells to its values, oldest first. Whatever is left out gets a note."""

from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import quoted
from ...market.quality import some_days
from ..cells.numbers import evident_mark, is_gap, parse_numbers
from ..grid.grid import spread
from ..grid.table import NUMBER, Column, Table, some_lines
from .order import in_order


def decimal_mark(table: Table, cells: list[str], notes: list[Note]) -> str:
    """By the column, then its neighbours, then the values' continuity, then the separator."""
    if mark := evident_mark(spread(cells, 500)) or evident_mark(cells):
        return mark
    example = next((cell for cell in cells if ("." in cell or "," in cell) and not is_gap(cell)), None)
    if example is None:
        return "."
    rows = spread(table.rows, 100)
    if mark := evident_mark(cell for c in table.holding(NUMBER)[:20] for cell in table.cells(c, rows)):
        return mark
    spans = {}
    for mark in ".,":
        sizes = np.abs(parse_numbers(cells, mark))
        spans[mark] = np.ptp(np.log10(sizes[sizes > 0])) if (sizes > 0).any() else 0.0
    if abs(spans["."] - spans[","]) > 1:  # 998 beside 1,002.
        return min(spans, key=lambda mark: spans[mark])
    separator, point = table.grid.separator, "." in example
    if point and separator != ";":
        return "."
    if not point and separator in (",", ";"):
        mark = table.grid.usual_mark
        value = parse_numbers([example], mark)[0]
        text = f"Numbers such as {quoted(example)} were read as {value:g}, going by the separator."
        notes.append(Note("decimal-mark", text))
        return mark
    raise ChoiceNeeded(
        f"In numbers such as {quoted(example)} the mark may set off decimals or thousands. Choose the "
        "decimal mark: a point or a comma.",
        "decimal",
        [".", ","],
    )


def usable_values(
    column: Column,
    cells: list[str],
    mark: str,
    times: Any,
    lines: Any,
    may_swap: bool,
    notes: list[Note],
) -> tuple[pd.Series, Any]:
    """The values by date, or in the file's order where ``times`` is None, and each one's cell."""
    values = parse_numbers(cells, mark)
    missing = np.isnan(values)
    text = missing.copy()
    text[missing] = [not is_gap(cells[i]) for i in np.flatnonzero(missing)]
    undated = np.zeros(len(cells), bool) if times is None else np.isnat(times)
    text &= ~undated

    def where(rows: Any) -> str:
        return (
            some_lines(lines[rows].tolist())
            if times is None
            else some_days(pd.Index(times[rows]).normalize())
        )

    if text.any():
        first = int(text.argmax())
        example = f"such as {quoted(cells[first])} on line {lines[first]:,}"
        if text.sum() > 0.1 * (text | ~missing).sum():
            raise DataError(
                f"Column {quoted(column.name)} has {text.sum():,} cells that are not numbers, "
                f"{example}. Mend them, or choose another column."
            )
        notes.append(Note("text-left-out", f"Text, {example}, was left out: {where(text)}.", DOUBT))
    if (gaps := missing & ~text & ~undated).any():
        notes.append(Note("rows-without-value", f"Rows without a value were left out: {where(gaps)}."))
    if (lost := undated & ~missing).any():
        if lost.sum() > 0.1 * (~missing).sum():
            raise DataError(
                f"The dates of {lost.sum():,} rows cannot be read, from line {lines[lost][0]:,}. "
                "Write them as YYYY-MM-DD."
            )
        sentence = f"Left out, with no readable date: {some_lines(lines[lost].tolist())}."
        notes.append(Note("rows-without-date", sentence, DOUBT))
    kept = np.flatnonzero(~missing & ~undated)
    if times is None:
        return pd.Series(values[kept]), kept
    index, order = in_order(times[kept], values[kept], may_swap, notes)
    return pd.Series(values[kept[order]], index), kept[order]
