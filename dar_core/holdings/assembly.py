"""Put a portfolio together: rows -> positions -> their values on past days -> P&L by position."""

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
from ..basics.phrases import count, names
from ..market.omissions import as_omissions
from ..market.rates import Rates, ecb_rates
from ..market.returns import Constituents, Date, ReturnData, as_day
from . import coverage, doubtful_days, notes, ranges
from .coverage import Gap
from .factors.currencies import Converter, base_code
from .factors.history import History, history_of
from .factors.lookup import Factors
from .factors.scenarios import RiskFactor
from .factors.series import Prices, closes_of
from .instruments import LeftOut, NetHolding, Position
from .instruments.market_today import MarketToday
from .instruments.quotes import main_unit
from .positions import Positions
from .valuation import Exposures, Revaluation

DEFAULT_VALUE = 1_000_000
REPLAYED = "This is today's portfolio replayed on past prices, not the profit and loss that was made."
_MOST_LEVERAGE = 10  # Larger weights are probably percentages, or amounts.


@dataclass(frozen=True, eq=False)
class PortfolioInputs:
    """All that a portfolio is made from: the arguments of `portfolio`, and the prices' ``origin``.

    ``ecb`` has the ECB's rates once they have been needed, so that a rebuilt portfolio has the same.
    ``period`` bounds the history of a portfolio that holds only cash, and so has no prices to do that.
    ``more_prices`` gets those of further names, each given with its symbol, from the same source.
    ``rates_day`` is the day whose exchange rates value the positions: by default, the prices' last.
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
    more_prices: Callable[[Mapping[str, str | None]], Mapping[str, Any]] | None = None
    rates_day: pd.Timestamp | None = None

    def with_prices(self, more: Mapping[str, Any]) -> "PortfolioInputs":
        return replace(self, prices={**more, **dict(closes_of(self.prices).items())})

    def with_all_prices(self) -> "PortfolioInputs":
        """The same, with the prices of any series that the positions have come to need."""
        if self.more_prices is None:
            return self
        wanted = {
            name: symbol for name, symbol in self.positions.series.items() if name not in self.prices
        }
        return self.with_prices(self.more_prices(wanted)) if wanted else self


class Valued(NamedTuple):
    """A sheet's rows at today's prices.

    Attributes
    ----------
    holdings
        All of them. Each is among the ``exposures``, or among the ``gaps``, or carries no risk.
    nav
        The net asset value, or None where the sheet does not say enough to know it.
    notes
        On the currency of the sheet's amounts.
    """

    inputs: PortfolioInputs
    market: MarketToday
    holdings: dict[str, NetHolding]
    exposures: Exposures
    gaps: dict[str, Gap]
    nav: float | None
    notes: list[Note]


class Assembled(NamedTuple):
    today: Valued
    history: History
    past: Revaluation
    pnl: ReturnData


def valued(inputs: PortfolioInputs, ecb: Callable[[], Rates] = ecb_rates) -> Valued:
    """Turn each holding into a position, or else into the reason why it is left out."""
    sheet = inputs.positions
    base = base_code(sheet.base if inputs.base is None else inputs.base)
    if inputs.rates is not None and base is None:
        raise DataError("Exchange rates need a base currency to convert into. Choose one.")
    factors = Factors(
        inputs.prices, sheet.needs, _currencies(inputs.currencies), as_omissions(inputs.without)
    )
    ends = [asset.levels.index[-1] for asset in factors.assets.values()]
    dated = [end for end in ends if isinstance(end, pd.Timestamp)]
    last_day = inputs.rates_day or max(dated or ends, default=as_day(inputs.period[1], last=True))
    money = Converter(base, inputs.rates, lambda: inputs.ecb or ecb(), last_day)
    worth, on_worth = _worth(sheet, inputs.value, money)
    market = MarketToday(factors, money, sheet.measure, worth)
    holdings = {held.key: held for held in sheet.lines}
    positions: dict[str, Position] = {}
    gaps: dict[str, Gap] = {}
    levels: dict[RiskFactor, float] = {}
    for key, held in holdings.items():
        try:
            if (position := held.instrument.position(held, market)) and position.quantity:
                levels |= {factor: market.level(factor) for factor in position.instrument.factors()}
                positions[key] = position
        except LeftOut as left_out:
            gaps[key] = Gap(left_out.failure(key), held.instrument.exposure_by_sheet(held, market))
    exposures = Exposures(positions, levels, base or "", market.per_size(1.0))
    nav = _net_asset_value(holdings, exposures, market) if sheet.measure != "weight" else worth
    inputs = replace(inputs, ecb=money.official or inputs.ecb)
    return Valued(inputs, market, holdings, exposures, coverage.in_order(gaps), nav, on_worth)


def _net_asset_value(
    holdings: Mapping[str, NetHolding], exposures: Exposures, market: MarketToday
) -> float | None:
    """The sum of today's values. What is riskless or left out counts as the sheet has it."""
    others = [held for key, held in holdings.items() if key not in exposures.positions]
    nav = math.fsum(
        [*exposures.values, *(held.instrument.value_by_sheet(held, market) for held in others)]
    )
    return None if math.isnan(nav) else nav


def assembled(inputs: PortfolioInputs, ecb: Callable[[], Rates] = ecb_rates) -> Assembled:
    today = valued(inputs, ecb)
    exposures, market, base = today.exposures, today.market, today.market.money.base
    if not exposures.positions:
        raise _nothing_held(today.gaps, base)
    notionals, since = exposures.notionals, as_day(inputs.period[0])
    history = history_of(
        exposures.holders, notionals, market.factors, market.money, inputs.fill_history, since
    )
    past = exposures.under(history.moves)
    pnl = past.total.rename("return")
    if np.ptp(pnl.to_numpy()) <= 1e-12 * notionals.abs().sum():
        raise DataError(
            "The portfolio's value never moves: its prices are constant, or its positions cancel. "
            "There is no risk to estimate."
        )
    suspects = doubtful_days.that_could_matter(history, exposures, pnl)
    in_base = f", in {base}" if base else ""
    data = ReturnData(
        returns=pnl,
        prices=None,
        name=f"Portfolio of {count(len(notionals), 'position')}",
        source=f"today's positions, replayed on {inputs.origin}",
        kind="pnl",
        unit=None,
        reading=(
            f"Each day's figure is today's amounts times that day's simple returns{in_base}. {REPLAYED}"
        ),
        currency=base,
        _notes=tuple(_notes(today, history, pnl)),
        _why_no_ranges=ranges.NO_RANGES,
        _constituents=Constituents(pnl, suspects, partial(_pnl_without, today.inputs)),
    )
    if (swings := ranges.ranges_of(past, exposures, history)) is not None:
        data = replace(data, ranges=swings, reading=f"{data.reading} {ranges.READING}")
    return Assembled(today, history, past, data)


def _notes(today: Valued, history: History, pnl: pd.Series) -> list[Note]:
    inputs, market, holdings, exposures = today.inputs, today.market, today.holdings, today.exposures
    sheet, base = inputs.positions, market.money.base
    order = exposures.notionals.abs().sort_values(ascending=False, kind="stable").index
    largest_first = {key: exposures.positions[key] for key in order}
    on_currencies = (
        notes.with_base(largest_first, holdings, base, inputs.base is not None)
        if base
        else notes.without_base(largest_first, holdings, sheet.measure)
    )
    unordered = [
        *coverage.notes(today.gaps, exposures),
        *_remarks(sheet, exposures.positions),
        *today.notes,
        *_taken_as_base(sheet, exposures.positions, market.money),
        *_on_sizes(sheet, exposures.positions, market.worth),
        *doubtful_days.on_omissions(as_omissions(inputs.without), market.factors, pnl.index),
        *notes.prices(largest_first, sheet.measure),
        *notes.listings(largest_first, holdings, market.factors.without_exchange),
        *history.notes(pnl),
        *notes.caveats(largest_first),
        *on_currencies,
    ]
    return notes.by_effect(unordered, exposures.notionals)


def _pnl_without(inputs: PortfolioInputs, days: Sequence[str]) -> ReturnData:
    return assembled(replace(inputs, without=(*inputs.without, *days))).pnl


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


def _taken_as_base(
    positions: Positions, modelled: Mapping[str, Position], money: Converter
) -> list[Note]:
    """Where a sheet has amounts beside foreign currencies, and nothing to show which they are in."""
    is_read = any(note.code == "measure" for note in positions.remarks)
    foreign = [row for row in positions.holdings if money.is_foreign(main_unit(row.currency)[0])]
    is_unclear = bool(foreign) and not any(row.price for row in foreign)
    all_abroad = all(money.is_foreign(position.currency) for position in modelled.values())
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
        return DataError(f"No position has usable prices: {names(list(gaps))}. {reasons}")
    way_out = f"Cash in {base} carries none." if base else "For foreign cash, choose a base currency."
    return DataError(f"There are no positions that carry risk. {way_out}")


def _remarks(positions: Positions, modelled: Mapping[str, Position]) -> list[Note]:
    """The sheet's own. It took all cash to be riskless, which foreign cash is not."""
    cash = [line.key for line in positions.lines if line.instrument.is_cash]
    if not (held := [key for key in cash if key in modelled]):
        return list(positions.remarks)
    text = f"Cash that counts as a position: {names(held)}."
    if rest := [key for key in cash if key not in modelled]:
        text += f" Other cash is taken to carry no risk: {names(rest)}."
    return [
        *(note for note in positions.remarks if note.code != "cash"),
        Note("cash", text, positions=cash),
    ]


def _on_sizes(positions: Positions, modelled: Mapping[str, Position], worth: float) -> list[Note]:
    if positions.measure == "weight":
        total = math.fsum(
            line.row.size for line in positions.lines if not line.instrument.is_derivative
        )
        text = (
            f"The weights add up to {total:.1%}, and are taken as shares of {worth:,.0f}. The "
            "VaR and ES are in proportion to that value."
        )
        gross = sum(abs(line.row.size) for line in positions.lines if line.key in modelled)
        return [Note("weights", text, DOUBT if gross > _MOST_LEVERAGE else REMARK)]
    if positions.measure == "amount":
        return []
    text = (
        "Each quantity was multiplied by its asset's last price. For a future, an option or a bond "
        "that is not the money at risk, unless a Kind column says which it is."
    )
    return [Note("quantities", text)]
