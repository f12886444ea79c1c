"""Put a portfolio together: rows -> exposures x the market's moves -> P&L by position."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..basics.errors import DataError
from ..basics.notes import DOUBT, REMARK, Note
from ..basics.phrases import count
from ..market.omissions import as_omissions
from ..market.rates import Rates, ecb_rates
from ..market.returns import Constituents, Date, ReturnData, as_day
from . import coverage, doubtful_days, notes, ranges, treatment_notes
from .coverage import Gap
from .factors.currencies import Converter, base_code
from .factors.history import History, history_of
from .factors.lookup import Factors
from .factors.series import Prices
from .holding import DERIVATIVES
from .instruments.quotes import main_unit
from .positions import Positions
from .revaluation import Exposures, Revaluation
from .sizing import Sized, Sizer

DEFAULT_VALUE = 1_000_000
REPLAYED = "This is today's portfolio replayed on past prices, not the profit and loss that was made."
_MOST_LEVERAGE = 10  # Larger weights are probably percentages, or amounts.


@dataclass(frozen=True, eq=False)
class PortfolioInputs:
    """All that a portfolio is made from: the arguments of `portfolio`, and the prices' ``origin``.

    ``ecb`` has the ECB's rates once they have been needed, so that a rebuilt portfolio has the same.
    ``period`` bounds the history of a portfolio that holds only cash, and so has no prices to do that.
    """

    prices: Prices
    positions: Positions
    value: float | None = None
    origin: str = "past prices"
    base: str | None = None
    currencies: Mapping[Any, str] = field(default_factory=dict)
    rates: pd.DataFrame | None = None
    fill_history: bool = False
    ecb: Rates | None = None
    period: tuple[Date, Date] = (None, None)
    without: tuple[str, ...] = ()


class Assembled(NamedTuple):
    recipe: PortfolioInputs
    sized: dict[str, Sized]
    gaps: dict[str, Gap]
    exposures: Exposures
    history: History
    past: Revaluation
    pnl: ReturnData
    value: float | None


def assembled(recipe: PortfolioInputs, ecb: Callable[[], Rates] = ecb_rates) -> Assembled:
    positions = recipe.positions
    base = base_code(positions.base if recipe.base is None else recipe.base)
    if recipe.rates is not None and base is None:
        raise DataError("Exchange rates need a base currency to convert into. Choose one.")
    omissions = as_omissions(recipe.without)
    factors = Factors(recipe.prices, positions, _currencies(recipe.currencies), omissions)
    ends = [asset.levels.index[-1] for asset in factors.assets.values()]
    dated = [end for end in ends if isinstance(end, pd.Timestamp)]
    last_day = max(dated or ends, default=as_day(recipe.period[1], last=True))
    money = Converter(base, recipe.rates, lambda: recipe.ecb or ecb(), last_day)
    worth, on_worth = _worth(positions, recipe.value, money)
    sizer = Sizer(factors, money, positions.measure, worth)
    results = {line.key: sizer.size(line) for line in positions.lines}
    sized = {key: found for key, found in results.items() if isinstance(found, Sized)}
    gaps = coverage.in_order({key: found for key, found in results.items() if isinstance(found, Gap)})
    if not sized:
        raise _nothing_held(gaps, base)
    exposures = _exposures(sized, positions, base)
    history = history_of(exposures, factors, money, recipe.fill_history, as_day(recipe.period[0]))
    past, amounts = exposures.under(history.moves), exposures.table["amount"]
    pnl = past.total.rename("return")
    if np.ptp(pnl.to_numpy()) <= 1e-12 * amounts.abs().sum():
        raise DataError(
            "The portfolio's value never moves: its prices are constant, or its positions cancel. "
            "There is no risk to estimate."
        )
    on_all = (
        *coverage.notes(gaps, float(amounts.abs().sum())),
        *_remarks(positions, sized),
        *on_worth,
        *_taken_as_base(positions, sized, money),
        *_on_sizes(positions, sized, worth),
        *doubtful_days.on_omissions(omissions, factors, pnl.index),
    )
    quotes = {key: found.quote for key, found in sized.items() if found.quote}
    said = (
        *map(notes.Said, on_all),
        *notes.prices(quotes, amounts[list(quotes)], positions.measure),
        *history.notes(pnl),
        *treatment_notes.stand_ins(sized, factors.in_decimals),
        *(
            treatment_notes.with_base(sized, positions.lines, base, recipe.base is not None)
            if base
            else treatment_notes.without_base(sized, positions.lines, positions.measure)
        ),
    )
    recipe = replace(recipe, ecb=money.official or recipe.ecb)
    suspects = doubtful_days.that_could_matter(history, exposures, pnl)
    in_base = f", in {base}" if base else ""
    data = ReturnData(
        returns=pnl,
        prices=None,
        name=f"Portfolio of {count(len(amounts), 'position')}",
        source=f"today's positions, replayed on {recipe.origin}",
        kind="pnl",
        unit=None,
        reading=(
            f"Each day's figure is today's amounts times that day's simple returns{in_base}. {REPLAYED}"
        ),
        currency=base,
        _notes=tuple(notes.by_effect(said, amounts, history.sizes)),
        _why_no_ranges=ranges.NO_RANGES,
        _constituents=Constituents(pnl, suspects, partial(_pnl_without, recipe)),
    )
    if (swings := ranges.ranges_of(past, exposures, history)) is not None:
        data = replace(data, ranges=swings, reading=f"{data.reading} {ranges.READING}")
    value = worth
    if positions.measure != "weight":
        value = math.fsum(sizer.value(line, results[line.key]) for line in positions.lines)
    known = None if math.isnan(value) else value
    return Assembled(recipe, sized, gaps, exposures, history, past, data, known)


def _pnl_without(recipe: PortfolioInputs, days: Sequence[str]) -> ReturnData:
    return assembled(replace(recipe, without=(*recipe.without, *days))).pnl


def _currencies(given: Any) -> Mapping[Any, str]:
    codes = given.to_dict() if isinstance(given, pd.Series) else given
    if not isinstance(codes, Mapping) or not all(isinstance(code, str) for code in codes.values()):
        raise DataError('Give the currencies as codes by name, such as {"SHEL.L": "GBp"}.')
    return codes


def _worth(positions: Positions, value: float | None, money: Converter) -> tuple[float, list[Note]]:
    """The money in the base that a size of 1 stands for. For quantities it is 1."""
    if positions.measure == "weight":
        worth = DEFAULT_VALUE if value is None else value
        if not isinstance(worth, Real) or not 0 < float(worth) < 1e18:
            raise DataError(f"The portfolio's value must be a positive amount, not {value!r}.")
        return float(worth), []
    if value is not None:
        raise DataError("A portfolio's value applies only to weights, and these are not. Leave it out.")
    stated = base_code(positions.base) or ""
    if positions.measure == "quantity":
        return 1.0, []
    if not money.is_foreign(stated):
        return 1.0, []
    if (rate := money.last(stated)) is None:
        raise DataError(
            f"The sheet's amounts are in {stated}, for which there are no exchange rates. Give a file "
            "of rates."
        )
    text = f"The sheet's amounts are in {stated}, and were converted at {rate:.5g} {money.base} each."
    # A Currency column alone may mean that of the prices, and not that of the amounts.
    if all(row.currency == stated and not row.price for row in positions.holdings):
        text += f" If they are in {money.base} already, head their column Amount ({money.base})."
        return rate, [Note("amounts-converted", text, DOUBT)]
    return rate, [Note("amounts-converted", text)]


def _taken_as_base(positions: Positions, sized: Mapping[str, Sized], money: Converter) -> list[Note]:
    """Where a sheet has amounts beside foreign currencies, and nothing to show which they are in."""
    is_read = any(note.code == "measure" for note in positions.remarks)
    foreign = [row for row in positions.holdings if money.is_foreign(main_unit(row.currency)[0])]
    is_unclear = bool(foreign) and not any(row.price for row in foreign)
    all_abroad = all(money.is_foreign(found.currency) for found in sized.values())
    if not is_read or positions.base or positions.measure != "amount" or not (is_unclear or all_abroad):
        return []
    text = (
        f"The amounts were taken to be in {money.base}, and not in each row's own currency. If they "
        f"are, head their column Amount ({money.base}). If not, convert them or give quantities."
    )
    return [Note("amounts-in-base", text, DOUBT)]


def _nothing_held(gaps: Mapping[str, Gap], base: str | None) -> DataError:
    if gaps:
        reasons = " ".join(list(dict.fromkeys(gap.reason for gap in gaps.values()))[:3])
        return DataError(f"No position has usable prices: {notes.names(list(gaps))}. {reasons}")
    way_out = f"Cash in {base} carries none." if base else "For foreign cash, choose a base currency."
    return DataError(f"There are no positions that carry risk. {way_out}")


def _exposures(sized: Mapping[str, Sized], positions: Positions, base: str | None) -> Exposures:
    columns = ["amount", "factor", "slope", "currency", "funded"]
    index = pd.Index(list(sized), name="asset")
    table = pd.DataFrame([found[: len(columns)] for found in sized.values()], index, columns)
    hedged = index.isin([line.key for line in positions.lines if line.row.hedged])
    at_home = hedged | (table["currency"] == "") | (base is None)
    return Exposures(table.assign(currency=table["currency"].mask(at_home, base or "")))


def _remarks(positions: Positions, sized: Mapping[str, Sized]) -> list[Note]:
    """The sheet's own. It took all cash to be riskless, which foreign cash is not."""
    cash = [line.key for line in positions.lines if line.row.kind == "cash"]
    if not (held := [key for key in cash if key in sized]):
        return list(positions.remarks)
    text = f"Cash that counts as a position: {notes.names(held)}."
    if rest := [key for key in cash if key not in sized]:
        text += f" Other cash is taken to carry no risk: {notes.names(rest)}."
    return [*(note for note in positions.remarks if note.code != "cash"), Note("cash", text)]


def _on_sizes(positions: Positions, sized: Mapping[str, Sized], worth: float) -> list[Note]:
    if positions.measure == "weight":
        total = math.fsum(line.row.size for line in positions.lines if line.row.kind not in DERIVATIVES)
        text = (
            f"The weights add up to {total:.1%}, and are taken as shares of {worth:,.0f}. The "
            "VaR and ES are in proportion to that value."
        )
        gross = sum(abs(line.row.size) for line in positions.lines if line.key in sized)
        return [Note("weights", text, DOUBT if gross > _MOST_LEVERAGE else REMARK)]
    if positions.measure == "amount":
        return []
    text = (
        "Each quantity was multiplied by its asset's last price. For a future, an option or a bond "
        "that is not the money at risk, unless a Kind column says which it is."
    )
    return [Note("quantities", text)]
