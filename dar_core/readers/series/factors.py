"""Adjust a raw price by the factors for splits and dividends that stand beside it."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...basics.notes import Note
from ...basics.phrases import quoted
from ...market.quality import some_days
from ..cells.numbers import evident_mark, parse_numbers
from ..cells.vocabulary import plain
from ..grid.grid import spread
from ..grid.table import Column, Table

# Headers are matched without their spaces. Compustat and CRSP say how their factors are used.
_DIVISOR = re.compile(r"ajex(di|m|q)?|adjex[cf]?|cfacpr|(dly|mth)cumfacpr")
_TOTAL_RETURN = re.compile(r"trf[dm]")
_ADJUSTMENT = re.compile(r"adj\w*(factor|fac|coef)|factordeajuste|fatordeajuste|[复復]权因子|調整係数")
_SPLIT = re.compile(r"splits?(factor|ratio|coef\w*|$)|^(dly)?facprc?$|^factor$")
_RATIO = re.compile(r"([1-9]\d{0,3})(?: ?[:/] ?|[ -]for[ -])([1-9]\d{0,3})")
_FROM_A_DATABASE = re.compile(r"(dly|mth)retx?|[dm]ret[wn]d|trt1m|totalreturns?")
_LARGE = 0.15  # A step in a factor's logarithm that stands out from a day's return.


class Adjusted(NamedTuple):
    """``complete`` says that the file accounts for splits, so that no move left in it is one."""

    prices: pd.Series
    complete: bool


def factor_columns(table: Table, price: Column, alone: bool) -> list[Column]:
    """The factors of this price, the best defined first. ``alone`` says that it is the only series."""
    rest = price.meaning.rest
    own = [
        column
        for column in table.where(_group_of_factor, price.group)
        if column != price
        and (alone or price.group or (rest and f" {rest} " in f" {plain(column.name)} "))
    ]
    found = [c for form in (_DIVISOR, _ADJUSTMENT, _SPLIT) for c in own if form.search(_word(c))]
    return found[:1] + [column for column in own if _TOTAL_RETURN.fullmatch(_word(column))][:1]


def _group_of_factor(column: Column) -> str | None:
    return column.group if column.meaning.role == "other" or _word(column) == "split" else None


def accounts_for_splits(table: Table, column: Column) -> bool:
    """Whether a column is an adjusted price, or a return from a database that adjusts its returns."""
    if column.meaning.role != "return":
        return column.meaning.role == "adjusted"
    crsp = any(_word(other) in ("permno", "prc") for other in table.columns[:100])
    return bool(_FROM_A_DATABASE.fullmatch(_word(column))) or (
        crsp and _word(column) in ("ret", "retx")
    )


def adjusted(
    prices: pd.Series, columns: list[Column], table: Table, rows: Any, levels: bool, notes: list[Note]
) -> Adjusted:
    """``rows`` are the table's rows from which the prices came, in their order.

    The changes of ``levels`` depend on their scale, so they are kept in that of the last day.
    """
    complete = False
    for column in columns:
        cells = table.cells(column, [table.rows[i] for i in rows])
        written = _numbers(cells)
        factor = _running(written, _word(column))
        if np.isnan(written).all() or np.isnan(factor).any():
            continue
        steps = np.diff(np.log(factor))
        power = _power(prices, steps, _word(column))
        if not _TOTAL_RETURN.fullmatch(_word(column)):
            complete = _word(column) != "factor" or power != 0
        if power and (factor != 1).any():
            prices = prices * (factor / factor[-1] if levels else factor) ** power
            how = "multiplied" if power > 0 else "divided"
            days = prices.index[1:][steps != 0]
            changes = f", which changes on {some_days(days)}" if len(days) else ""
            text = f"The prices were {how} by the factor from column {quoted(column.name)}{changes}."
            notes.append(Note("adjusted-by-factor", text))
    return Adjusted(prices, complete)


def _word(column: Column) -> str:
    return plain(column.name.removeprefix(column.group)).replace(" ", "")


def _numbers(cells: list[str]) -> Any:
    """A split may be written as a ratio, such as 4:1."""
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    numbers = parse_numbers(list(distinct), evident_mark(spread(list(distinct), 500)) or ".")
    for i in np.flatnonzero(np.isnan(numbers)):
        if ratio := _RATIO.fullmatch(distinct[i]):
            numbers[i] = int(ratio[1]) / int(ratio[2])
    return numbers[codes]


def _running(written: Any, word: str) -> Any:
    """The factor in force on each day. Some vendors write one only on the day of a split."""
    if re.fullmatch(r"(dly)?facpr", word):  # CRSP's new shares for each old one.
        written = written + 1
    known = written > 0
    events = known & (written != 1)
    lasting = events[1:] & (written[1:] == written[:-1])
    defined = _DIVISOR.fullmatch(word) or _TOTAL_RETURN.fullmatch(word)
    if not defined and events.mean() < 0.2 and not lasting.any():
        running = np.cumsum(np.log(np.where(events, written, 1)))
        return np.exp(np.clip(running - running[-1], -50, 50))
    return pd.Series(written).where(known).ffill().bfill().to_numpy()


def _power(prices: pd.Series, steps: Any, word: str) -> int:
    """1 to multiply, -1 to divide, and 0 where the prices show that they are adjusted already."""
    if _TOTAL_RETURN.fullmatch(word):
        return 1
    moves = np.diff(np.log(prices.where(prices > 0).to_numpy()))
    telling = np.abs(steps) > _LARGE
    if not telling.any():
        if _DIVISOR.fullmatch(word):
            return -1
        if _ADJUSTMENT.search(word):  # Small steps are dividends, which add to the return.
            return int(np.sign(steps.sum()))
        telling = steps != 0
    left = {power: np.nansum(np.abs(moves + power * steps)[telling]) for power in (0, 1, -1)}
    return min(left, key=lambda power: left[power])
