"""What every kind of workbook shares: the choice of a sheet, and its cells as text."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import islice

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import listed, quoted
from ..cells.numbers import is_number
from ..cells.vocabulary import meaning
from . import limits
from .grid import Grid

Sheet = Callable[[], Iterable[list[str]]]  # Gives every row from the first, empty ones too.

UNSAVED = "#UNSAVED"  # Stands for a formula whose value the file does not hold.
_RECALCULATE = "Open the workbook in a spreadsheet, recalculate it and save it."
_MANY = 10


def chosen_grid(sheets: Mapping[str, Sheet], wanted: str | None, holder: str = "workbook") -> Grid:
    if not sheets:
        raise DataError(f"The {holder} has no sheet of cells. Save the table as CSV.")
    name = _choose(sheets, wanted, holder)
    return grid_of(sheets[name]())._replace(sheet=name, sheets=tuple(sheets))


def grid_of(stored: Iterable[list[str]]) -> Grid:
    rows: list[list[str]] = []
    lines, cells, size = [], 0, 0
    unsaved: Counter[int] = Counter()
    for line, row in enumerate(stored, start=1):
        cells += len(row) + 1
        size += sum(map(len, row))
        limits.check_cells(cells)
        limits.check_unpacked(size)
        if UNSAVED in row:
            unsaved.update(place for place, cell in enumerate(row) if cell == UNSAVED)
            row = ["" if cell == UNSAVED else cell for cell in row]
        width = len(row)
        while width and not row[width - 1]:
            width -= 1
        if width:
            limits.check_columns(width)
            limits.check_rows(len(rows) - limits.SPARE_ROWS)
            rows.append(row[:width])
            lines.append(line)
    if not unsaved:
        return Grid(rows, lines, ragged=True)
    problem = f"Formulas have no saved value, in {unsaved.total():,} of the sheet's cells."
    if unsaved[0] >= _MANY or (unsaved.total() >= _MANY and not _has_saved_series(rows, unsaved)):
        raise DataError(f"{problem} {_RECALCULATE}")
    note = Note("formula-without-value", f"{problem} They were read as empty. {_RECALCULATE}", DOUBT)
    return Grid(rows, lines, ragged=True, notes=(note,))


def cell_text(value: object, number_format: str = "") -> str:
    """A cell as it would stand in a clean CSV. One that is shown as a percentage keeps its sign."""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and "%" in number_format:
        literal = "%" not in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", number_format)
        return f"{value if literal else 100 * value:.15g}%"
    return "" if value is None else str(value).strip()


def _choose(sheets: Mapping[str, Sheet], wanted: str | None, holder: str) -> str:
    names = tuple(sheets)
    if wanted is not None:
        matches = [name for name in names if name.casefold() == str(wanted).casefold()]
        matches = [wanted] if wanted in sheets else matches
        problem = f"The {holder} has no sheet {quoted(wanted)}"
    else:
        matches = [name for name in names if len(names) == 1 or _has_series(sheets[name])]
        names, problem = tuple(matches) or names, f"The {holder} has several sheets"
    if len(matches) != 1:
        choices = listed([quoted(name) for name in names], 10, "or")
        raise ChoiceNeeded(f"{problem}. Choose the sheet: {choices}.", "sheet", names)
    return matches[0]


def _has_series(sheet: Sheet) -> bool:
    rows = islice(sheet(), 200)
    return sum(any(cell == UNSAVED or is_number(cell) for cell in row[:50]) for row in rows) >= _MANY


def _has_saved_series(rows: list[list[str]], unsaved: Counter[int]) -> bool:
    """Whether a column that is headed like prices or returns has its values."""
    return any(
        unsaved[place] < _MANY and meaning(cell).role in ("adjusted", "close", "price", "return")
        for row in rows[:30]
        for place, cell in enumerate(row[:50])
        if place and not is_number(cell)
    )
