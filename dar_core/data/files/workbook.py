"""Read a sheet of an .xlsx workbook, in memory."""

import datetime
import io
import warnings
import zipfile
from itertools import islice
from typing import Any

from ...errors import ChoiceNeeded, DataError
from ...phrases import listed, quoted
from . import limits
from .grid import Grid
from .numbers import is_number

_MAX_CELLS = limits.MAX_BYTES // 2  # As many as the largest CSV can hold.


def read_sheet(content: bytes, sheet: str | None) -> Grid:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.check_bytes(
                sum(part.file_size for part in archive.infolist()), "Unpacked, the file is"
            )
            if "[Content_Types].xml" not in archive.namelist():
                raise DataError(
                    "The file is an archive, not an .xlsx workbook. Unpack it, or save it as CSV."
                )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            names = tuple(book_sheet.title for book_sheet in book.worksheets)
            name = _choose(book, names, sheet)
            return Grid(*_rows(book[name]), sheet=name, sheets=names)
    except DataError:
        raise
    except Exception as error:  # Damage shows as any error of zipfile, zlib, XML or openpyxl.
        raise DataError("The workbook is damaged or cut short. Save it again, or as CSV.") from error


def _choose(book: Any, names: tuple[str, ...], sheet: str | None) -> str:
    if sheet is not None:
        matches = [name for name in names if name.casefold() == str(sheet).casefold()]
        problem = f"The workbook has no sheet {quoted(sheet)}"
    else:
        matches = list(names) if len(names) == 1 else [n for n in names if _has_series(book[n])]
        names, problem = tuple(matches) or names, "The workbook has several sheets"
    if len(matches) != 1:
        choices = listed([quoted(name) for name in names], 10, "or")
        raise ChoiceNeeded(f"{problem}. Choose the sheet: {choices}.", "sheet", names)
    return matches[0]


def _has_series(sheet: Any) -> bool:
    sheet.reset_dimensions()
    rows = islice(sheet.iter_rows(max_col=50), 200)
    return sum(any(is_number(_text(cell)) for cell in row) for row in rows) >= 10


def _rows(sheet: Any) -> tuple[list[list[str]], list[int]]:
    sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    rows: list[list[str]] = []
    lines, cells = [], 0
    for line, stored in enumerate(sheet.iter_rows(), start=1):
        cells += len(stored) + 1
        if cells > _MAX_CELLS:
            raise DataError("The sheet has too many cells. Keep only the series that you need.")
        row = [_text(cell) for cell in stored]
        while row and not row[-1]:
            row.pop()
        if row:
            limits.check_columns(len(row))
            limits.check_rows(len(rows) - limits.SPARE_ROWS)
            rows.append(row)
            lines.append(line)
    return rows, lines


def _text(cell: Any) -> str:
    """A cell as it would stand in a clean CSV. One that is shown as a percentage keeps its sign."""
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and "%" in cell.number_format:
        literal = '"%' in cell.number_format or "\\%" in cell.number_format
        return f"{value if literal else 100 * value:.15g}%"
    return "" if value is None else str(value).strip()
