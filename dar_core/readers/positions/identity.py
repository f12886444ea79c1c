"""Which columns say what each holding is."""

import re

from ...market.symbols import CURRENCIES, ISIN, yahoo_symbol
from ..cells.date_forms import date_parts
from ..cells.vocabulary import says
from ..grid.grid import spread
from .kinds import names_an_option
from .table import Column, Table, first
from .totals import is_total_label

_BLOOMBERG = re.compile(r"[A-Z0-9/]+ [A-Z]{2} (Equity|EQUITY)")
_SHORT_CODE = re.compile(r"[A-Z][A-Z0-9]{0,5}([-./ ](?!SE$|SA$|AG$|NV$)[A-Z]{1,2})?( Equity)?")


def share(column: Column, pattern: re.Pattern[str]) -> float:
    """The share of a column's distinct cells that have this form."""
    sample = [cell for cell in spread(list(column.counts), 100) if not is_total_label(cell)]
    return sum(bool(pattern.fullmatch(cell)) for cell in sample) / max(len(sample), 1)


def has_tickers(column: Column) -> bool:
    """Whether a column holds tickers rather than companies' names, whatever its header."""
    if column.role in ("ticker", "code", "id"):
        return True
    sample = [cell for cell in spread(list(column.counts), 100) if not is_total_label(cell)]
    sample = [cell for cell in sample if not names_an_option(cell)]
    if any(_BLOOMBERG.fullmatch(cell) for cell in sample):
        return True
    codes = [c for c in sample if not c.istitle() or len(c) == 1 or re.search(r"\d", c)]
    codes = [c for c in codes if (c.upper() == c or len(c) <= 5) and yahoo_symbol(c)]
    short = sum(len(re.split("[-. /=]", cell)[0]) <= 5 for cell in codes)
    return len(codes) >= 0.6 * len(sample) and (column.rank == 0 or short >= 0.6 * len(codes))


def name_column(table: Table) -> Column | None:
    """The column by which the holdings are known: tickers, else other codes, else names."""
    headed = table.having("ticker", "code", "id") + table.text("name", "size", "fund")
    headed = [c for c in headed if c.role != "size" or says("holding holdings position", c.words)]
    unheaded = [
        column
        for column in table.text("")
        if not any(map(date_parts, list(column.counts)[:5])) and not column.counts.keys() <= CURRENCIES
    ]
    unheaded = [column for column in unheaded if not (headed and column.words == "underlying")]
    most = max((len(column.counts) for column in headed + unheaded), default=0)
    # A fund's own ticker is the same in every row, and a row's number names nothing.
    varied = [c for c in headed if (len(c.counts) > 1 or c.counts.total() == 1 or most == 1)]
    varied = [c for c in varied if not (c.numeric and _counts_rows(c))] or headed
    if varied and varied[0].role == "ticker" and share(varied[0], ISIN) < 0.5:
        return varied[0]
    unheaded = [column for column in unheaded if len(column.counts) >= 0.8 * most]
    for column in varied + unheaded:
        if varied and column.role != "code" and not _goes_with(column, varied[0]):
            continue
        is_like = (
            share(column, _SHORT_CODE) >= (0.6 if column.role else 0.8)
            and len(column.counts) >= 0.5 * most
        )
        if "ric" in column.words.split() or (is_like and column.role != "id"):
            return column
    return first(varied) or max(unheaded, key=lambda column: len(column.counts), default=None)


def _goes_with(column: Column, other: Column) -> bool:
    """Whether each cell of a column mostly stands beside one cell of the other."""
    pairs = {pair for pair in zip(column.texts, other.texts, strict=True) if all(pair)}
    return len(pairs) <= 1.1 * len(column.counts)


def _counts_rows(column: Column) -> bool:
    return column.role == "code" and list(column.counts)[:3] in (
        ["1", "2", "3"],
        ["0", "1", "2"],
        ["1", "2"],
    )


def description_column(table: Table, name: Column) -> Column | None:
    found = [column for column in table.text("name", "size", "fund") if column is not name]
    found = found or [c for c in table.text("") if c is not name and not c.header]
    found = [c for c in found if len(c.counts) > 1 or c.counts.total() == 1 or len(name.counts) == 1]
    return max(found, key=lambda column: sum(map(len, column.counts)), default=None)


def isin_column(table: Table) -> Column | None:
    return first([c for c in table.text("id", "code", "ticker", "") if share(c, ISIN) > 0.5])
