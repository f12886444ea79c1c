"""Read the sheet in which people keep their positions."""

import contextlib
from collections.abc import Iterator
from typing import Any

from ...basics.errors import ChoiceNeeded, DataError
from ...basics.notes import Note
from ...basics.phrases import names, quoted
from ...holdings.positions import MEASURES, Positions, from_holdings
from ..cells.numbers import is_number, parse_numbers
from ..grid import delimited
from ..grid.decoding import decode
from ..grid.formats import read_grid
from ..grid.grid import Grid, content_of
from ..series.reader import require_choice
from .books import one_day, one_fund
from .combining import combine_columns
from .finding import best_block, joined_table, looked_up, split_blocks
from .identity import name_column
from .own_layout import read_own_layout
from .quotes import stated_base
from .rows import read_holdings
from .signs import signed_sizes
from .sizes import choose_sizes
from .table import Column, Table
from .underlyings import under_tickers

_MOST_ROWS, _MOST_SHEETS = 50_000, 12
_NOT_FOUND = (
    "No positions were found in the file. Give a column headed Ticker, and a column of numbers "
    "headed Amount, Weight or Quantity."
)


def read_positions(
    path_or_file: Any,
    measure: str | None = None,
    size_column: str | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    fund: str | None = None,
    day: str | None = None,
    shorts: str | None = None,
) -> Positions:
    """Read a row for each holding, with its name and its size, from any file that `read_returns` opens.

    The result's ``rows`` have every holding with its kind and its symbol, and its ``sizes`` the
    securities and bonds. Its ``notes`` say how the sheet was read. Where that is in doubt,
    `ChoiceNeeded` names the argument that settles it.

    Parameters
    ----------
    measure
        "amount", "weight" or "quantity", where the header does not say which the sizes are.
    size_column
        The header of the sizes. By default amounts come before weights, and those before quantities.
    sheet, decimal
        The name of a workbook's sheet, and the decimal mark.
    fund, day
        Which to read, where the sheet has several funds, accounts or days. "all" adds them up.
    shorts
        What marks a short, as "HEADER=VALUE", or "none" if only the signs do.
    """
    require_choice("measure", measure, MEASURES)
    require_choice("decimal mark", decimal, (".", ","))
    fund, day, shorts = (None if given is None else str(given) for given in (fund, day, shorts))
    found = []
    for grid in _grids(content_of(path_or_file)[0], sheet):
        if len(grid.rows) > _MOST_ROWS:
            raise DataError(f"The positions have over {_MOST_ROWS:,} rows. Give one for each asset.")
        if not any((measure, size_column, fund, day, shorts)) and (
            own := read_own_layout(grid, decimal)
        ):
            return own
        blocks = split_blocks(grid)
        if best := best_block(blocks):
            found.append((grid, blocks, best))
            is_bare = grid.separator == "\t" and not best.line
            if grid.separator != " " and (best.merit[1] or is_bare) and best.merit[3]:
                break
    if not found:
        raise DataError(_NOT_FOUND)
    grid, blocks, best = max(reversed(found), key=lambda reading: reading[2].merit[:-1])
    notes = list(grid.notes)
    table, titles = joined_table(grid, blocks, best, decimal, notes)
    mark_assumed = table.mark_assumed
    table = one_fund(table, _names(table), titles, fund, notes)
    table = one_day(table, _names(table), day, notes)
    table = under_tickers(table, _names(table))
    combine_columns(table)
    name = _names(table)
    table.columns += looked_up(blocks, best, table, name)
    sizing = choose_sizes(table, name, size_column, measure, notes)
    if mark_assumed:
        notes += _assumed_mark(grid, sizing.column)
    signed = signed_sizes(table, name, sizing, shorts)
    holdings, measure, base = read_holdings(table, name, sizing, signed, notes)
    if cash := [row.name for row in holdings if row.kind == "cash"]:
        text = f"Left out as cash, which is taken to carry no risk: {names(cash)}."
        notes.append(Note("cash", text, positions=cash))
    return from_holdings(holdings, measure, notes, base or stated_base(grid.rows))


def _names(table: Table) -> Column:
    if (column := name_column(table)) is None:
        raise DataError(_NOT_FOUND)
    return column


def _grids(content: bytes, sheet: str | None) -> Iterator[Grid]:
    """The file as cells. Names and footnotes can hide its separator, so the others follow."""
    try:
        grid = read_grid(content, sheet)
    except ChoiceNeeded as question:
        if sheet is not None or len(question.choices) > _MOST_SHEETS:
            raise
        grids = [read_grid(content, name) for name in question.choices]
        holding = [g for g in grids if (best := best_block(split_blocks(g))) and all(best.merit[1:4])]
        if len(holding) != 1:
            raise
        note = Note("sheet", f"The positions were read from the sheet {quoted(holding[0].sheet)}.")
        grid = holding[0]._replace(notes=(*holding[0].notes, note))
    yield grid
    if not grid.ragged:
        text, code_page = decode(content)
        for separator in ",;\t":
            if separator != grid.separator and separator in text:
                with contextlib.suppress(DataError):
                    other = delimited.split(f"sep={separator}\n{text}", code_page)
                    yield other._replace(lines=[line - 1 for line in other.lines])


def _assumed_mark(grid: Grid, sizes: Column) -> list[Note]:
    doubtful = [cell for cell in sizes.counts if ("." in cell or "," in cell) and is_number(cell)]
    if not doubtful or grid.ragged or (grid.separator == "," and sizes.usual_mark not in doubtful[0]):
        return []
    value = parse_numbers(doubtful[:1], sizes.usual_mark)[0]
    return [Note("decimal-mark", f"A size written {quoted(doubtful[0])} was read as {value:.10g}.")]
