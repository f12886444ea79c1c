"""Read the sheet in which people keep their positions."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import DOUBT, FAULT, Note
from ...basics.phrases import listed, quoted
from ...holdings.positions import MEASURES, Positions, netted
from ..cells.numbers import evident_mark, is_gap, is_number, parse_numbers
from ..cells.vocabulary import plain, says
from ..grid.formats import read_grid
from ..grid.grid import Grid, content_of
from ..series.reader import require_choice
from .sheet_headers import Headers, read_headers

_TOP, _MOST_ROWS = 30, 50_000
_TOTAL = "total totals subtotal subtotals summe gesamt"
_TOTAL_OR_TICKER = "sum net gross all nav portfolio"
_CASH = re.compile(r"([a-z]{3} )?cash( [a-z]{3}| balance| (and )?(cash )?(equivalents|investments))?")
_SIDES = {"long": 1, "l": 1, "buy": 1, "b": 1, "short": -1, "s": -1, "sell": -1, "": 0}
_SCALED = re.compile(r"\b(thousands?|millions?|000s?|k|m|mm|mn|bn)\b")
_LARGEST_DECIMAL_WEIGHTS = 10.0


class Row(NamedTuple):
    line: int
    name: str
    size: float
    cells: list[str]


def read_positions(
    path_or_file: Any,
    measure: str | None = None,
    size_column: str | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Positions:
    """Read a row for each asset, with its ticker and its size, from any file that `read_returns` opens.

    Totals and cash are left out, and a ticker's rows are added up. The result's ``notes`` say so.

    Parameters
    ----------
    measure
        "amount", "weight" or "quantity", where the header does not say which the sizes are.
    size_column
        The header of the sizes. By default amounts come before weights, and those before quantities.
    sheet, decimal
        The name of a workbook's sheet, and the decimal mark.
    """
    require_choice("measure", measure, MEASURES)
    require_choice("decimal mark", decimal, (".", ","))
    grid = read_grid(content_of(path_or_file)[0], sheet)
    if len(grid.rows) > _MOST_ROWS:
        raise DataError(f"The positions have over {_MOST_ROWS:,} rows. Give one for each asset.")
    first, headers = _find_headers(grid, size_column)
    header = grid.rows[first - 1][headers.size] if first else ""
    notes = list(grid.notes)
    rows = _without_totals(_rows(grid, first, headers, decimal, notes), notes)
    in_percent = "percent" in plain(header) or any("%" in _cell(r.cells, headers.size) for r in rows)
    measure = measure or ("weight" if in_percent else headers.measure)
    if not measure and first:
        raise ChoiceNeeded(
            f"The column {quoted(header)} could hold amounts of money, weights or quantities. Say "
            "which, or head it Amount, Weight or Quantity.",
            "measure",
            MEASURES,
        )
    if not measure:
        text = "The sheet has no headers, so its sizes are taken as amounts of money."
        notes.append(Note("measure-assumed", text, DOUBT))
    scale, unit = 1.0, ""
    if measure == "weight":
        in_percent = in_percent or sum(abs(row.size) for row in rows) > _LARGEST_DECIMAL_WEIGHTS
        scale, unit = (0.01, ", in percent") if in_percent else (1.0, ", as decimals")
    if first:
        text = f"The column {quoted(header)} was read as each position's {measure}{unit}."
        notes.insert(0, Note("measure", text))
    rows = _without_cash(rows, notes)
    notes += _doubts(rows, headers, header, measure)
    currencies = {row.name: code for row in rows if (code := _cell(row.cells, headers.currency))}
    sizes = [(row.name, scale * _signed(row, headers)) for row in rows]
    return netted(sizes, measure or "amount", currencies, notes)


def _cell(cells: list[str], place: int | None) -> str:
    return cells[place] if place is not None and place < len(cells) else ""


def _find_headers(grid: Grid, column: str | None) -> tuple[int, Headers]:
    """The first row of positions, and what the columns are."""
    rows = grid.rows
    if rows and all(len(row) == 2 and is_number(row[1]) for row in rows):
        return 0, Headers(0, 1, "")
    for i, row in enumerate(rows[:_TOP]):
        if len(row) > 1 and (headers := read_headers(row[:200], rows[i + 1 : i + 50], column)):
            return i + 1, headers
    raise DataError(
        "No positions were found in the file. Give a column headed Ticker, and a column of numbers "
        "headed Amount, Weight or Quantity."
    )


def _rows(grid: Grid, first: int, headers: Headers, mark: str | None, notes: list[Note]) -> list[Row]:
    body = grid.rows[first:]
    cells = [_cell(row, headers.size) for row in body]
    mark = mark or evident_mark(cells) or evident_mark(cell for row in body[:200] for cell in row[:50])
    if not mark:
        mark = "," if grid.separator == ";" else "."
        doubtful = [cell for cell in cells if is_number(cell) and ("." in cell or "," in cell)]
        if doubtful and not grid.ragged and (grid.separator != "," or mark in doubtful[0]):
            value = parse_numbers(doubtful[:1], mark)[0]
            text = f"A size written {quoted(doubtful[0])} was read as {value:.10g}."
            notes.append(Note("decimal-mark", text))
    rows, unsized = [], []
    sizes = parse_numbers(cells, mark).tolist()
    for line, row, cell, size in zip(grid.lines[first:], body, cells, sizes, strict=True):
        name = _cell(row, headers.name)
        if first and row == grid.rows[first - 1]:
            continue
        if first and not grid.ragged and any(map(is_number, row[len(grid.rows[first - 1]) :])):
            raise DataError(
                f"Line {line:,} of the positions has more cells than there are headers. Write its "
                "numbers without separators, or put them in quotes."
            )
        if math.isfinite(size):
            rows.append(Row(line, name, size, row))
        elif name and not is_gap(cell):
            raise DataError(
                f"Line {line:,} of the positions gives {quoted(name)} the size {quoted(cell)}. Write "
                "a plain number, negative for a short."
            )
        elif name:
            unsized.append(quoted(name))
    if unsized:
        text = f"Left out for having no size: {listed(unsized)}. The VaR misses any risk in them."
        notes.append(Note("no-size", text, FAULT))
    return rows


def _without_totals(rows: list[Row], notes: list[Note]) -> list[Row]:
    """NET and SUM are tickers too, so such a row is a total only if the rows above add up to it."""
    kept: list[Row] = []
    since = 0
    for row in rows:
        words = plain(row.name)
        headed = says(_TOTAL, words or plain(" ".join(row.cells[:20])))
        if words and not headed and not (len(kept) > 1 and words in _TOTAL_OR_TICKER.split()):
            kept.append(row)
            continue
        above, below = [r.size for r in kept], [r.size for r in rows if r.line > row.line]
        parts = (above, above[since:], below) if headed or not words else (above,)
        sums = [f(part) for part in parts for f in (np.sum, _gross)]
        adds_up = bool(np.isclose(sums, row.size, rtol=0.005).any())
        where = f"Line {row.line:,}" + (f", {quoted(row.name)}," if words else "")
        if adds_up:
            notes.append(Note("total-row", f"{where} is a total, and was left out."))
        elif words and not headed:
            kept.append(row)
            continue
        else:
            why = "was left out as a total, but the rows do not add up to it"
            why = why if headed else "has a size but no ticker, and was left out"
            text = f"{where} {why}. Check that no position is missing."
            notes.append(Note("total-differs", text, DOUBT))
        since = len(kept)
    return kept


def _gross(sizes: list[float]) -> float:
    return sum(map(abs, sizes))


def _without_cash(rows: list[Row], notes: list[Note]) -> list[Row]:
    if cash := [quoted(row.name) for row in rows if _CASH.fullmatch(plain(row.name))]:
        text = f"Left out as cash, which is taken to carry no risk: {listed(cash)}."
        notes.append(Note("cash", text))
    return [row for row in rows if not _CASH.fullmatch(plain(row.name))]


def _signed(row: Row, headers: Headers) -> float:
    """Some sheets write a short's value as positive, and show its side or its quantity instead."""
    side = _cell(row.cells, headers.side)
    if (sign := _SIDES.get(plain(side))) is None or (sign > 0 and row.size < 0):
        raise DataError(
            f"Line {row.line:,} of the positions has the side {quoted(side)} and a size of "
            f"{row.size:,.10g}. Write Long or Short, with a negative size only for a short."
        )
    quantity = [_cell(row.cells, headers.quantity)]
    owed = any(parse_numbers(quantity, mark)[0] < 0 for mark in ".,")
    return -abs(row.size) if sign < 0 or owed else row.size


def _doubts(rows: list[Row], headers: Headers, header: str, measure: str) -> list[Note]:
    notes = []
    if measure == "amount" and _SCALED.search(plain(header)):
        notes.append(Note("size-units", f"The VaR and ES are in the same units as {quoted(header)}."))
    if len({_cell(row.cells, headers.date) for row in rows}) > 1:
        text = (
            "The rows have different dates, and all were taken as held today. If they are the "
            "holdings of several days, keep only the latest, or the VaR is too large."
        )
        notes.append(Note("several-dates", text, DOUBT))
    return notes
