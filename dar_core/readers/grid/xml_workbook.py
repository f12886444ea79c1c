"""Read a sheet of an XML spreadsheet (SpreadsheetML 2003), which sites often serve as .xls."""

import contextlib
import re
from xml.parsers import expat

from ...basics.errors import DataError
from . import limits
from .grid import Grid
from .sheets import UNSAVED, cell_text, chosen_grid

DEFINES_ENTITIES = "The workbook defines XML entities, which are not read. Save it again, or as CSV."
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)")


def read_sheet(text: str, sheet: str | None) -> Grid:
    if "<!ENTITY" in text:
        raise DataError(DEFINES_ENTITIES)
    book, parser = _Book(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = book.start, book.end
    parser.CharacterDataHandler = book.characters
    # Funds' downloads write "S&P" as it is.
    parser.Parse(_BARE_AMPERSAND.sub("&amp;", text.strip()), True)
    grid = chosen_grid({name: rows.copy for name, rows in book.sheets.items()}, sheet)
    return grid._replace(from_1904=book.from_1904)


class _Book:
    """Gathers the sheets as the parser meets their elements."""

    def __init__(self) -> None:
        self.sheets: dict[str, list[list[str]]] = {}
        self.from_1904 = False
        self._path = [""]
        self._formats: dict[str, str] = {}
        self._style = self._row_style = self._type = ""
        self._column_styles: list[str] = []
        self._rows: list[list[str]] = []
        self._cell: dict[str, str] = {}
        self._text: list[str] | None = None
        self._value: str | None = None
        self._cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2], self._path[-1]
        self._path.append(tag)
        given = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if tag == "Cell":
            self._cell, self._value = given, None
        elif tag == "Data" and parent == "Cell":  # A comment has its own Data.
            self._type, self._text = given.get("Type", ""), []
        elif tag == "Row" and parent == "Table":
            skipped = max(int(given.get("Index", 0)) - 1 - len(self._rows), 0)
            limits.check_rows(len(self._rows) + skipped - limits.SPARE_ROWS)
            self._count(skipped + 1)
            self._rows.extend([[]] * skipped)
            self._rows.append([])
            self._row_style = given.get("StyleID", "")
        elif tag == "Column" and parent == "Table":
            styles = self._column_styles
            first = min(int(given.get("Index", len(styles) + 1)), limits.MAX_COLUMNS)
            span = min(int(given.get("Span", 0)), limits.MAX_COLUMNS)
            styles += [""] * (first - 1 - len(styles)) + [given.get("StyleID", "")] * (span + 1)
            del styles[limits.MAX_COLUMNS :]
        elif tag == "Worksheet":
            self._rows, self._column_styles = [], []
            name = given.get("Name", "")
            if not name or name in self.sheets:
                name = f"{name} {len(self.sheets) + 1}".strip()
            self.sheets[name] = self._rows
        elif tag == "Style":
            self._style = given.get("ID", "")
            self._formats[self._style] = self._formats.get(given.get("Parent", ""), "")
        elif tag == "NumberFormat":
            written = given.get("Format", "")
            self._formats[self._style] = "0%" if written == "Percent" else written
        elif tag == "Date1904":
            self.from_1904 = True

    def characters(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)

    def end(self, _: str) -> None:
        tag = self._path.pop()
        if tag == "Data" and self._text is not None:
            self._value, self._text = "".join(self._text).strip(), None
        elif tag == "Cell":
            row = self._rows[-1]
            skipped = max(int(self._cell.get("Index", 0)) - 1 - len(row), 0)
            merged = max(int(self._cell.get("MergeAcross", 0)), 0)
            limits.check_columns(len(row) + skipped + 1 + merged)
            self._count(skipped + 1 + merged)
            row += [*[""] * skipped, self._cell_text(len(row) + skipped), *[""] * merged]

    def _cell_text(self, place: int) -> str:
        value = self._value
        if not value:
            saved = value is not None and self._type == "String"
            return UNSAVED if "Formula" in self._cell and not saved else ""
        if self._type == "DateTime":
            return value.removeprefix("1899-12-31T").partition(".")[0].removesuffix("T00:00:00")
        if self._type == "Number":
            of_column = "".join(self._column_styles[place : place + 1])
            shown = self._formats.get(self._cell.get("StyleID") or self._row_style or of_column, "")
            if "%" in shown:
                with contextlib.suppress(ValueError):
                    return cell_text(float(value), shown)
        return value

    def _count(self, cells: int) -> None:
        self._cells += cells
        limits.check_cells(self._cells)
