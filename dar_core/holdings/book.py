"""A portfolio: today's amounts, revalued on each past day."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..basics.errors import DataError, DataWarning, require_whole
from ..basics.notes import DOUBT, REMARK, Note
from ..basics.phrases import count
from ..dar.series import FEWEST_RETURNS
from ..market.returns import ReturnData
from ..risk.contract import Model
from ..risk.result import Backtest
from ..runtime.progress import Progress
from . import breakdown, coverage, notes
from .assets import Asset, Prices, as_asset, closes_of, on_one_calendar, require_same_rows
from .names import Labels
from .positions import Holding, Positions, as_positions
from .quotes import Quote, quote
from .revaluation import Revaluation

DEFAULT_VALUE = 1_000_000
REPLAYED = "This is today's portfolio replayed on past prices, not the profit and loss that was made."
_MOST_LEVERAGE = 10  # Larger weights are probably percentages, or amounts.
_NO_RANGES = "Assets reach their highs and lows at different moments. A portfolio has none of its own."


@dataclass(frozen=True, eq=False, repr=False)
class Portfolio:
    """Amounts that are held today, and what they would have made on each past day.

    Attributes
    ----------
    amounts
        The money in each asset, negative for a short.
    pnl
        Each day's profit and loss on those amounts, in money: the series to forecast and backtest. The
        amounts are the same on every day, so it adds up over a horizon.
    asset_returns
        The assets' simple returns. They are zero on a day when an asset was not ``traded``.
    left_out
        Why each position that is not among the ``amounts`` could not be used. Cash is not listed.
    missing
        The gross money in those positions, or None where the sheet does not say enough to know it.
    last_prices
        Each asset's, as its source quotes it. NaN for one that came as returns.
    price_doubts
        A sentence for each asset whose price in the sheet does not fit those found.
    unit_prices
        The money in one unit of each asset, by which a quantity becomes an amount.
    """

    amounts: pd.Series
    pnl: ReturnData
    asset_returns: pd.DataFrame
    traded: pd.DataFrame
    left_out: Mapping[str, str]
    missing: float | None = 0.0
    last_prices: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))
    price_doubts: Mapping[str, str] = field(default_factory=dict)
    unit_prices: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))

    @property
    def coverage(self) -> float | None:
        """The share of the gross amount, cash aside, that the figures include. None if unknown."""
        return None if self.missing is None else self.gross / (self.gross + self.missing)

    @property
    def gross(self) -> float:
        """The longs plus the shorts."""
        return float(self.amounts.abs().sum())

    @property
    def net(self) -> float:
        return float(self.amounts.sum())

    @cached_property
    def returns(self) -> ReturnData:
        """`pnl` over the gross amount."""
        reading = f"{self.pnl.reading} It is divided by the gross amount."
        return replace(self.pnl, returns=self.pnl.returns / self.gross, reading=reading)

    @cached_property
    def by_position(self) -> pd.DataFrame:
        """Each day's profit and loss of each position. The rows add up to `pnl`."""
        return Revaluation(self.amounts, self.asset_returns).by_position

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.pnl.notes

    @property
    def warnings(self) -> tuple[Note, ...]:
        return self.pnl.warnings

    def contributions(
        self,
        model: Model | Backtest | None = None,
        level: float = 0.025,
        *,
        horizon: int | None = None,
        progress: Progress | None = None,
    ) -> pd.DataFrame:
        """A row for each asset: its ``amount``, and its part of the ``quantile`` and ``shortfall``.

        The parts are in money, negative for a loss and positive for a hedge, and add up to the model's
        next forecast of `pnl`. In the model's place, a backtest of `pnl` or `returns` gives its own
        next forecast, with its window, horizon and calibration.
        """
        return breakdown.contributions(self, breakdown.whole(self, model, level, horizon), progress)

    def standalone(
        self,
        model: Model | Backtest | None = None,
        level: float = 0.025,
        *,
        horizon: int | None = None,
        progress: Progress | None = None,
    ) -> pd.DataFrame:
        """As `contributions`, but with the model's forecast for each position if it were held alone."""
        alone = breakdown.standalone(self, breakdown.whole(self, model, level, horizon), progress)
        for note in breakdown.beyond_all(alone):
            warnings.warn(note, DataWarning, stacklevel=2)
        return alone

    def diversification(
        self,
        model: Model | Backtest | None = None,
        level: float = 0.025,
        *,
        horizon: int | None = None,
        progress: Progress | None = None,
    ) -> pd.Series:
        """The stand-alone losses in all, less the portfolio's: for ``quantile`` and ``shortfall``."""
        whole = breakdown.whole(self, model, level, horizon)
        return breakdown.diversification(whole, breakdown.standalone(self, whole, progress))

    def worst_days(self, days: int = 10) -> pd.DataFrame:
        """The lowest ``pnl``, worst first, with the ``asset`` that lost most and its ``asset_pnl``."""
        require_whole("number of days", days, 1)
        worst = self.pnl.returns.nsmallest(days)
        parts = Revaluation(self.amounts, self.asset_returns.loc[worst.index]).by_position
        return pd.DataFrame(
            {"pnl": worst, "asset": parts.idxmin(axis=1), "asset_pnl": parts.min(axis=1)}
        )

    def __repr__(self) -> str:
        held = count(len(self.amounts), "position")
        return f"<Portfolio of {held}, gross {self.gross:,.0f}, on {len(self.asset_returns):,} returns>"


def portfolio(
    prices: Prices,
    positions: Positions | Mapping[Any, float] | pd.Series,
    *,
    value: float | None = None,
) -> Portfolio:
    """Revalue today's positions on each past day's simple returns.

    A position without usable prices is left out, with a `DataWarning`. Read the result's ``notes``.

    Parameters
    ----------
    prices
        A DataFrame with a column for each asset, in which a day without a price is NaN; or a
        `ReturnData` or a Series of prices for each name.
    positions
        Amounts of money by name, negative for a short; or `Positions`, which may also be weights or
        quantities. There can be up to 5,000.
    value
        The money that weights are shares of; 1,000,000 by default.
    """
    book = assemble(prices, as_positions(positions), value)
    if book.left_out:
        said = [note for note in book.notes if note.code in ("coverage", "position-left-out")]
        warnings.warn(" ".join(reversed(said)), DataWarning, stacklevel=2)
    return book


def assemble(
    prices: Prices, positions: Positions, value: float | None = None, origin: str = "past prices"
) -> Portfolio:
    """`portfolio`, for a caller that shows the notes itself and can name the prices' ``origin``."""
    assets, unpriced = _assets(prices, positions)
    if not assets:
        reasons = " ".join(list(dict.fromkeys(unpriced.values()))[:3])
        raise DataError(f"No position has usable prices: {notes.names(list(unpriced))}. {reasons}")
    rows, worth = _rows(positions), _worth(positions, value)
    quotes = {name: quote(asset, rows[name]) for name, asset in assets.items()}
    amounts, sizing = _amounts(assets, quotes, positions, worth)
    gaps = coverage.gaps(positions, unpriced, worth)
    panel = on_one_calendar(assets)
    if len(panel.returns) < FEWEST_RETURNS:
        raise DataError("The assets' prices share too few days. Give them for the same period.")
    pnl = Revaluation(amounts, panel.returns).total.rename("return")
    if np.ptp(pnl.to_numpy()) <= 1e-12 * amounts.abs().sum():
        raise DataError(
            "The portfolio's value never moves: its prices are constant, or its positions cancel. "
            "There is no risk to estimate."
        )
    on_all = (
        *coverage.notes(gaps, float(amounts.abs().sum())),
        *positions.remarks,
        *sizing,
        *panel.notes,
    )
    said = (
        *map(notes.Said, on_all),
        *notes.prices(quotes, amounts, positions.measure),
        *notes.short_history(assets, panel),
        *notes.currencies(quotes, positions.measure),
        *notes.closing_times(assets, panel, amounts, pnl),
        *notes.closed_days(panel),
        *notes.of_assets(assets, amounts),
    )
    data = ReturnData(
        returns=pnl,
        prices=None,
        name=f"Portfolio of {count(len(amounts), 'position')}",
        source=f"today's positions, replayed on {origin}",
        kind="pnl",
        unit=None,
        reading=f"Each day's figure is today's amounts times that day's simple returns. {REPLAYED}",
        _notes=tuple(notes.by_effect(said, amounts)),
        _why_no_ranges=_NO_RANGES,
    )
    return Portfolio(
        amounts,
        data,
        panel.returns,
        panel.traded,
        {name: gap.reason for name, gap in gaps.items()},
        coverage.missing_money(gaps),
        pd.Series([found.last for found in quotes.values()], amounts.index, name="price"),
        {name: found.doubt for name, found in quotes.items() if found.doubt},
        pd.Series([found.last / found.parts for found in quotes.values()], amounts.index),
    )


def _rows(positions: Positions) -> dict[str, Holding]:
    """For each of the sizes, a row of the sheet: one with a price, if there is any."""
    rows = {name: Holding(name, name, "security", size) for name, size in positions.sizes.items()}
    for row in sorted(positions.holdings, key=lambda row: row.price is not None):
        if row.asset in rows:
            rows[row.asset] = row
    return {
        name: row if row.currency else replace(row, currency=positions.currencies.get(name))
        for name, row in rows.items()
    }


def _assets(prices: Prices, positions: Positions) -> tuple[dict[str, Asset], dict[str, str]]:
    """The assets that can be used, and why each of the others cannot."""
    if not isinstance(prices, pd.DataFrame | Mapping):
        raise DataError(
            "Give the prices as a DataFrame with a column for each asset, or as a series for each "
            "name. To read them from a file, use read_prices."
        )
    prices = closes_of(prices)
    known = Labels(prices.keys(), positions.symbols)
    labels = {name: known.find(name, symbol) for name, symbol in positions.symbols.items()}
    sources = {name: prices[label] for name, label in labels.items() if label is not None}
    require_same_rows(sources.values())
    assets, left_out = {}, {}
    for name in positions.sizes:
        if name not in sources:
            left_out[name] = known.lacks(name)
        elif isinstance(source := sources[name], DataError):
            left_out[name] = str(source)
        elif len((asset := as_asset(name, source)).levels) <= FEWEST_RETURNS:
            left_out[name] = f"A model needs at least {FEWEST_RETURNS} returns, and there are fewer."
        else:
            assets[name] = asset
    return assets, left_out


def _worth(positions: Positions, value: float | None) -> float:
    """The money that weights are shares of. For other sizes it is 1."""
    if positions.measure != "weight":
        if value is not None:
            raise DataError(
                "A portfolio's value applies only to weights, and these are not. Leave it out."
            )
        return 1.0
    worth = DEFAULT_VALUE if value is None else value
    if not isinstance(worth, Real) or not 0 < float(worth) < 1e18:
        raise DataError(f"The portfolio's value must be a positive amount, not {value!r}.")
    return float(worth)


def _amounts(
    assets: Mapping[str, Asset], quotes: Mapping[str, Quote], positions: Positions, worth: float
) -> tuple[pd.Series, list[Note]]:
    sizes = pd.Series({name: float(positions.sizes[name]) for name in assets}, name="amount")
    sizes = sizes.rename_axis("asset")
    if positions.measure == "weight":
        total = sum(positions.sizes.values())
        text = (
            f"The weights add up to {total:.1%}, and are taken as shares of {worth:,.0f}. The "
            "VaR and ES are in proportion to that value."
        )
        return sizes * worth, [
            Note("weights", text, DOUBT if sizes.abs().sum() > _MOST_LEVERAGE else REMARK)
        ]
    if positions.measure == "amount":
        return sizes, []
    if unpriced := [name for name, asset in assets.items() if not asset.priced]:
        raise DataError(
            f"A quantity needs a price, and {notes.names(unpriced)} came as returns. Give amounts."
        )
    text = (
        "Each quantity was multiplied by its asset's last price. For a future, an option or a bond "
        "that is not the money at risk: give amounts instead."
    )
    return sizes * [found.last / found.parts for found in quotes.values()], [Note("quantities", text)]
