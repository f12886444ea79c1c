"""Whether values are prices or returns, and in which unit: judged by them and by their header."""

import numpy as np
import pandas as pd

from ...basics.errors import ChoiceNeeded
from ...basics.notes import DOUBT, Note
from ...basics.phrases import quoted
from ...basics.units import AMOUNTS
from ...market.frequency import frequency_of
from ...market.quality import some_days
from ...market.rates.pairs import pair_in
from ...market.returns import require_enough
from ..cells.vocabulary import plain, says
from ..grid.grid import spread
from ..grid.table import Column
from . import amounts, running_totals
from .running_totals import CUMULATIVE
from .units import Setting, judge_unit, stretch, typical_size

KINDS = ("prices", "log", "simple", *AMOUNTS, CUMULATIVE)

_CASH = "cash rf riskfree risk_free bill bills tbill tbills money_market tr deposit liquidity stable"
_PRICE_ROLES = ("adjusted", "close", "price", "open", "high", "low", "previous")
_WANDERING = ("prices", "levels", CUMULATIVE)
_HIGHEST_RATE, HIGHEST_RETURN_ON_CASH = 25, 10  # In percent.
_RETURN_ROLES = ("return", "percent change")
_GAP_CODES = (-99.99, -999.0, -9999.0, -999.99)  # Kenneth French's library, and others.
_CRSP_CODES = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)


def without_codes(values: pd.Series, column: Column, notes: list[Note]) -> pd.Series:
    """Undo what vendors write into their numbers: codes for a gap, and CRSP's sign on a quote."""
    coded = values.isin(_GAP_CODES)
    others = values[~coded & ~values.isin(_CRSP_CODES)]
    # Among amounts of that size, -999 is a loss like any other.
    if coded.any() and (others < 0).mean() > 0.1:
        coded &= (values < 3 * others.quantile(0.01)) | (coded.mean() > 0.02)
    if len(others) and -1 <= others.min() < 0:
        coded |= values.isin(_CRSP_CODES)
    if coded.any():
        code, days = values[coded].iloc[0], some_days(values.index[coded])
        text = f"Codes for a missing value, such as {code:g}, were left out: {days}."
        notes.append(Note("missing-codes", text))
        values = values[~coded]
    if (
        plain(column.name).replace(" ", "") in ("prc", "dlyprc", "mthprc", "altprc")
        and (quotes := values < 0).any()
        and _persistence(values.abs()) > 0.5
    ):
        days = some_days(values.index[quotes])
        text = f"CRSP marks the middle of bid and ask with a minus, which was dropped: {days}."
        notes.append(Note("bid-ask-sign", text))
        values = values.abs()
    return values


def kind_and_unit(
    values: pd.Series,
    column: Column,
    cells: list[str],
    context: list[str],
    kind: str | None,
    unit: str | None,
    notes: list[Note],
    setting: Setting | None = None,
) -> tuple[str, str | None]:
    """Work out what was left as None.

    ``context`` is what else names the series, and ``setting`` what the rest of its table shows.
    """
    require_enough(values, 3)
    written, signs = _with_digits(cells), has_percent_signs(cells)
    look = appearance(values)
    may_be_cash = look == "prices" and _may_be_steady_returns(values, column, setting)
    if kind is None:
        if not signs and not unit and _is_pnl(values, column, written, look, context):
            kind = "pnl"
        elif look in ("prices", "wandering") and amounts.is_a_rate(values, column):
            kind = "levels"
        else:
            is_saved_up = setting is not None and setting.has_flows() and values.min() > 0
            if look in ("prices", "wandering") and not (amounts.headed_as_rate(column) or is_saved_up):
                in_percent = (signs or column.meaning.percent) and values.max() > _HIGHEST_RATE
                running_totals.ask_if_total(values, column, in_percent)
            if may_be_cash:
                raise ChoiceNeeded(
                    f"Column {quoted(column.name)} is positive and moves slowly, as prices do, but it "
                    "may hold steady returns, such as those of cash. Choose its kind: simple returns, "
                    "log returns or prices.",
                    "kind",
                    ("simple", "log", "prices"),
                )
            kind = _judge_kind(values, column, look, signs, notes)
        notes += _doubts(values, column, context, kind)
    elif (
        look in ("prices", "returns") and (look == "prices") != (kind in _WANDERING) and not may_be_cash
    ):
        text = f"The values look like {look}, and were read otherwise on request."
        notes.append(Note("kind-overridden", text, DOUBT))
    if kind in ("prices", *AMOUNTS):
        if unit:
            held = "amounts" if kind == "pnl" else kind
            text = f"The unit was ignored: it applies to returns, and these are {held}."
            notes.append(Note("unit-ignored", text))
        return kind, None
    if kind == CUMULATIVE:
        return kind, unit or judge_unit(running_totals.telling_steps(values), column, signs, notes)
    return kind, unit or judge_unit(values, column, signs, notes, setting)


def has_percent_signs(cells: list[str]) -> bool:
    """Whether most of the numbers are written with one."""
    written = _with_digits(cells)
    return sum("%" in cell or "％" in cell for cell in written) > len(written) / 2


def _with_digits(cells: list[str]) -> list[str]:
    return [cell for cell in spread(cells, 2000) if any(map(str.isdigit, cell))]


def _may_be_steady_returns(values: pd.Series, column: Column, setting: Setting | None) -> bool:
    """Whether values that look like prices are so small that they may be what cash has earned."""
    middle, words = float(values.median()), plain(column.name)
    is_headed_as_price = column.meaning.role in _PRICE_ROLES and not says("value", words)
    if is_headed_as_price or middle > HIGHEST_RETURN_ON_CASH:
        return False
    if setting and (others := setting.other_returns()) and setting.is_mostly_returns():
        return middle < 3 * max(other.size for other in others)
    if says(_CASH, words):
        return middle < 0.9
    if pair_in(column.name) or middle >= 1 or (setting and setting.has_prices()):
        return False
    if frequency_of(values.index).period not in ("week", "month", "quarter", "year"):
        return bool(values.max() < 0.05)
    relative_step = float(values.diff().abs().median()) / middle if middle > 0 else np.inf
    swings = relative_step > 0.05 or values.max() > 3 * values.min()  # As no exchange rate does.
    return bool(values.max() < 0.05 or swings)


def _is_pnl(values: pd.Series, column: Column, cells: list[str], look: str, context: list[str]) -> bool:
    """Whether values are money. Where they may well be, and nothing says so, that is a question."""
    name, role = quoted(column.name), column.meaning.role
    if look == "returns" and sum(map(amounts.names_money, cells)) > len(cells) / 2:
        return True
    scaled = amounts.hints_at_money(column, context)
    if (role in _RETURN_ROLES and not scaled) or column.meaning.percent or column.meaning.log:
        return False
    if amounts.headed_as_pnl(column):
        if look in ("returns", "too short"):
            return True
        raise ChoiceNeeded(
            f"Column {name} is headed like profit and loss, but its values do not scatter around "
            "zero. Choose their kind: levels for a running total, pnl for each period's own amount, "
            "or prices.",
            "kind",
            ("levels", "pnl", "prices"),
        )
    if look != "returns":
        return False
    size = typical_size(values)
    hinted = role in ("change", "other") or amounts.names_money(column.name)
    if (
        size > 7 * max(stretch(values.index), 1) ** 2
        or (hinted and size > 3)
        or (scaled and size > 0.1)
    ):
        raise ChoiceNeeded(
            f"A typical value in column {name} is {size:,.1f}, and the values may be amounts "
            "rather than returns. Choose their kind: profit and loss (pnl), simple returns or "
            "log returns.",
            "kind",
            ("pnl", "simple", "log"),
        )
    return False


def _doubts(values: pd.Series, column: Column, context: list[str], kind: str) -> list[Note]:
    """Warnings on a kind that was worked out."""
    name = quoted(column.name)
    if kind == "prices" and amounts.seems_a_rate(values, column, context):
        text = (
            f"Column {name} may hold an interest rate, a yield or a spread, whose log returns say "
            'little about risk. If so, choose the kind "levels", which takes differences. If it is a '
            'price, choose "prices".'
        )
    elif kind == "levels":
        text = (
            f"Column {name} is headed like an interest rate, a yield or a spread, so it was read as "
            'levels, whose changes are in its own units. Choose the kind "levels" to confirm this, or '
            '"prices" if it is a price.'
        )
    elif kind == "simple" and amounts.is_a_rate(values, column):
        text = (
            f'Column {name} was read as returns. If it holds changes of a rate, choose the kind "pnl".'
        )
    elif kind == "pnl" and amounts.headed_as_losses(column):
        text = (
            f"Column {name} was read with losses as negative amounts. If its losses are positive, "
            "change their sign in the file."
        )
    elif kind == "simple" and column.meaning[:2] == ("change", "") and not column.meaning.percent:
        text = (
            f'Column {name} was read as returns. If it holds changes in points, choose the kind "pnl".'
        )
    else:
        return []
    return [Note("kind-assumed", text, DOUBT)]


def _judge_kind(values: pd.Series, column: Column, look: str, signs: bool, notes: list[Note]) -> str:
    """``signs`` says that the cells have percent signs."""
    name, role = quoted(column.name), column.meaning.role
    as_returns = signs or role in _RETURN_ROLES
    if look == "returns" or (look == "too short" and as_returns):
        if role in _PRICE_ROLES:
            text = f"Column {name} is headed like a price, but its values are returns."
            notes.append(Note("kind-by-values", text))
        if not column.meaning.log:
            text = "The returns were taken to be simple, not log. Only amounts in money depend on it."
            notes.append(Note("simple-assumed", text))
        return "log" if column.meaning.log else "simple"
    near_one = 0.97 < values.median() < 1.03
    if look in ("prices", "too short") and not as_returns and not column.meaning.log:
        return "prices"
    if look == "prices" and role == "return" and not signs and values.median() > 20:
        text = f"Column {name} is headed like a return, but its values are an index level."
        notes.append(Note("kind-by-values", text))
        return "prices"
    if look == "positive" and not as_returns and (role in _PRICE_ROLES or values.median() > 2):
        return "prices"
    hint = " If they are gross returns, subtract 1 first." if look == "positive" and near_one else ""
    raise ChoiceNeeded(
        f"The values in column {name} are not clearly prices or returns.{hint} Choose their kind: "
        "prices, log returns, simple returns, profit and loss (pnl), levels, or cumulative for a "
        "running total of returns.",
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


def _persistence(values: pd.Series) -> float:
    """The rank correlation of each value with the next."""
    ranks = values.rank().to_numpy() - (len(values) + 1) / 2
    return float(np.sum(ranks[1:] * ranks[:-1]) / max(np.sum(ranks**2), 1e-12))
