"""Read a table of a web page, which sites often serve as .xls."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from ...basics.errors import DataError
from . import limits
from .grid import Grid
from .sheets import cell_text, chosen_grid


def read_table(text: str, sheet: str | None) -> Grid:
    page = _Page()
    page.feed(text)
    if page.open:
        raise ValueError("A table does not end.")
    tables = [rows for rows in page.tables if any(map(any, rows))]
    if not tables:
        raise DataError("The file is a web page or XML without a table. Save it as CSV or .xlsx.")
    sheets = {f"Table {number}": rows.copy for number, rows in enumerate(tables, start=1)}
    from_1904 = "<x:Date1904" in text  # Excel notes it in a comment of the pages that it saves.
    return chosen_grid(sheets, sheet, "web page")._replace(from_1904=from_1904)


@dataclass
class _Table:
    """``hanging`` has, for a column, the text of a cell that spans rows and the last of those rows."""

    rows: list[list[str]] = field(default_factory=list)
    hanging: dict[int, tuple[str, int]] = field(default_factory=dict)
    cell: dict[str, str | None] | None = None
    text: list[str] = field(default_factory=list)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self.open: list[_Table] = []
        self._cells = 0
        self._aside = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.open.append(_Table())
            self.tables.append(self.open[-1].rows)
        elif self.open and tag in ("tr", "td", "th"):
            table = self.open[-1]
            self._end_cell(table)
            if tag == "tr" or not table.rows:
                limits.check_rows(len(table.rows) - limits.SPARE_ROWS)
                table.rows.append([])
            if tag != "tr":
                table.cell, table.text = dict(attrs), []
        elif tag in ("script", "style", "sup"):  # A footnote's digit must not join a number.
            self._aside = tag
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._aside:
            self._aside = ""
        if self.open and tag in ("td", "th", "tr", "table", "html"):
            self._end_cell(self.open[-1])
            if tag == "table":
                self.open.pop()
            elif tag == "html":
                self.open.clear()

    def handle_data(self, data: str) -> None:
        if self.open and not self._aside:
            self.open[-1].text.append(data)

    def _end_cell(self, table: _Table) -> None:
        self._aside = ""
        if table.cell is None:
            return
        row, line = table.rows[-1], len(table.rows)
        before = len(row)
        while (above := table.hanging.get(len(row))) and above[1] >= line:
            row.append(above[0])
        text = " ".join("".join(table.text).split())
        exact = table.cell.get("x:num") or ""  # Excel keeps here the digits that it does not show.
        if re.fullmatch(r"-?\d+\.\d+(E-?\d+)?", exact) and ":" not in text:
            text = cell_text(float(exact), "0%" if "%" in text else "")
        across, down = (_span(table.cell.get(name)) for name in ("colspan", "rowspan"))
        limits.check_columns(len(row) + across)
        self._cells += len(row) + across - before
        limits.check_cells(self._cells)
        for shown in [text, *[""] * (across - 1)]:
            if down > 1:
                table.hanging[len(row)] = shown, line + down - 1
            row.append(shown)
        table.cell = None


def _span(written: str | None) -> int:
    return max(int(written), 1) if written and written.isdecimal() else 1
