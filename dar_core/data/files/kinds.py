"""Whether values are prices or returns, and in which unit: judged by them and by their header."""

import numpy as np
import pandas as pd

from ...errors import ChoiceNeeded, DataError
from ...phrases import quoted
from ..frequency import frequency_of
from ..quality import AMOUNTS, Note, some_days
from .table import Column
from .vocabulary import plain

KINDS = ("prices", "log", "simple", *AMOUNTS)
UNITS = ("decimal", "percent")

_PRICE_ROLES = ("adjusted", "close", "price", "open", "high", "low", "previous")
_RETURN_ROLES = ("return", "percent change")
_GAP_CODES = (-99.99, -999.0, -9999.0, -999.99)  # Kenneth French's library, and others.
_CRSP_CODES = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)


def without_codes(values: pd.Series, column: Column, notes: list[Note]) -> pd.Series:
    """Undo what vendors write into their numbers: codes for a gap, and CRSP's sign on a quote."""
    coded = values.isin(_GAP_CODES)
    others = values[~coded & ~values.isin(_CRSP_CODES)]
    if len(others) and -1 <= others.min() < 0:
        coded |= values.isin(_CRSP_CODES)
    if coded.any():
        code, days = values[coded].iloc[0], some_days(values.index[coded])
        notes.append(Note(f"Codes for a missing value, such as {code:g}, were left out: {days}."))
        values = values[~coded]
    if (
        plain(column.name) == "prc"
        and (quotes := values < 0).any()
        and _persistence(values.abs()) > 0.5
    ):
        days = some_days(values.index[quotes])
        notes.append(
            Note(f"CRSP marks the middle of bid and ask with a minus, which was dropped: {days}.")
        )
        values = values.abs()
    return values


def judge_kind(values: pd.Series, column: Column, signs: bool, notes: list[Note]) -> str:
    """``signs`` says that the cells have percent signs."""
    name, role, look = quoted(column.name), column.meaning.role, appearance(values)
    as_returns = signs or role in _RETURN_ROLES
    if look == "returns" or (look == "too short" and as_returns):
        if role in _PRICE_ROLES:
            notes.append(Note(f"Column {name} is headed like a price, but its values are returns."))
        if not column.meaning.log:
            notes.append(
                Note(
                    "The returns were taken to be simple, not log. Only amounts in money depend on it."
                )
            )
        return "log" if column.meaning.log else "simple"
    near_one = 0.97 < values.median() < 1.03
    if look in ("prices", "too short") and not as_returns and not column.meaning.log:
        return "prices"
    if look == "prices" and role == "return" and not signs and values.median() > 20:
        notes.append(Note(f"Column {name} is headed like a return, but its values are an index level."))
        return "prices"
    if look == "positive" and not as_returns and (role in _PRICE_ROLES or values.median() > 2):
        return "prices"
    hint = " If they are gross returns, subtract 1 first." if look == "positive" and near_one else ""
    raise ChoiceNeeded(
        f"The values in column {name} are not clearly prices or returns.{hint} Choose their kind: "
        "prices, log returns, simple returns, profit and loss (pnl) or levels.",
        "kind",
        KINDS,
    )


def appearance(values: pd.Series) -> str:
    """Prices are positive and stay near their last value. Returns do neither."""
    moves = values[values != 0]
    falls = float((moves < 0).mean()) if len(moves) else 0.0
    if len(values) < 20 or moves.nunique() < 2:
        return "returns" if falls > 0.15 else "too short"
    persistent = _persistence(values) > (0.7 if falls > 0.1 else 0.5)
    if persistent:
        return "prices" if falls <= 0.1 else "wandering"
    return "returns" if falls > 0.02 else "positive"


def judge_unit(values: pd.Series, column: Column, signs: bool) -> str:
    if signs:
        return "percent"
    name, sizes = quoted(column.name), values.abs()
    size = 1.25 * float(sizes.clip(upper=sizes.quantile(0.99)).mean())
    if size > 40 or {"bp", "bps"} & set(plain(column.name).split()):
        raise DataError(
            f"The values in column {name} look like amounts or basis points, not returns in decimals "
            "or percent. Turn them into returns, or choose the unit to read them as they are."
        )
    # Hardly an asset moves by over 7% on a typical day, or by under 0.15%. Longer periods move more.
    stretch = (252 / min(frequency_of(values.index).per_year or 100, 252)) ** 0.25
    if column.meaning.percent:
        if size > 0.03:
            return "percent"
    elif size < 0.07 * stretch:
        return "decimal"
    elif size > 0.15 * stretch or (values <= -1).sum() > 1:
        return "percent"
    raise ChoiceNeeded(
        f"A typical return in column {name} is {size:.2g}, which may mean {size:.2g}% or "
        f"{100 * size:.3g}%. Choose the unit: percent or decimal.",
        "unit",
        UNITS,
    )


def _persistence(values: pd.Series) -> float:
    """The rank correlation of each value with the next."""
    ranks = values.rank().to_numpy() - (len(values) + 1) / 2
    return float(np.sum(ranks[1:] * ranks[:-1]) / max(np.sum(ranks**2), 1e-12))
