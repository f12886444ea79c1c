"""A portfolio: today's amounts, revalued on each past day."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..basics.days import Day
from ..basics.errors import DataError, DataWarning, require_whole
from ..basics.notes import Note
from ..basics.phrases import count, listed, quoted
from ..market.omissions import as_omissions
from ..market.rates import Rates, ecb_rates
from ..market.returns import Date, ReturnData
from ..market.suspects import unless_a_crash
from ..risk.contract import Model
from ..risk.result import Backtest
from ..runtime.progress import Progress
from . import coverage, trading
from .analytics import contributions as breakdown
from .analytics import groups, hedging
from .assembly import DEFAULT_VALUE as DEFAULT_VALUE
from .assembly import REPLAYED as REPLAYED
from .assembly import PortfolioInputs, assembled
from .factors.history import History
from .factors.series import Prices
from .positions import Positions, as_positions
from .stress.episodes import episode
from .stress.tester import Tester
from .stress.wording import scenario
from .stress.worst import stressed
from .valuation import Exposures, Revaluation

_WARNED = ("position-left-out", "coverage", "currency-unknown", "rates-missing", "nothing-left-out")


@dataclass(frozen=True, eq=False, repr=False)
class Portfolio:
    """Amounts that are held today, and what they would have made on each past day.

    Attributes
    ----------
    amounts
        The money in each position, negative for a short. A future's is its notional, and an option's
        its delta's worth of the underlying.
    pnl
        Each day's profit and loss on those amounts, in money: the series to forecast and backtest. The
        amounts are the same on every day, so it adds up over a horizon.
    asset_returns
        The positions' simple returns in the base. They are zero on a day when one was not ``traded``.
    left_out
        Why each position that is not among the ``amounts`` could not be used, as a `Note` with a code.
        Riskless cash is not left out.
    missing
        The gross money in those positions, with derivatives at their notional. None where the sheet
        does not say enough to know it.
    last_prices
        Each asset's, as its source quotes it. NaN for one that came as returns.
    price_doubts
        A sentence for each asset whose price in the sheet does not fit those found.
    unit_prices
        The money in one unit of each asset, by which a quantity becomes an amount.
    exposures, history, recipe
        How each position answers the market, what the market did, and what all this was made from.
        Only a Portfolio that was put together by hand lacks them.
    value
        The net asset value (NAV): the sum of what each row is worth today, so a future adds nothing.
        None where the sheet does not say enough to know it.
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
    exposures: Exposures | None = None
    history: History | None = None
    recipe: PortfolioInputs | None = None
    value: float | None = None

    @property
    def base(self) -> str | None:
        """The currency of the amounts and the P&L, or None where nothing was converted."""
        return self.pnl.currency

    @property
    def filled(self) -> dict[str, int]:
        """How many of each young series' first days were made up."""
        return {} if self.history is None else self.history.filled.to_dict()

    @property
    def coverage(self) -> float | None:
        """The share of the gross amount that the figures include, or None if it is unknown."""
        return coverage.share(self.gross, self.missing)

    @property
    def notionals(self) -> pd.Series:
        """Each position's exposure, of which ``asset_returns`` are the returns. None of them is zero.

        They are the ``amounts``, except for an instrument that is not linear.
        """
        return self.amounts if self.exposures is None else self.exposures.notionals

    @property
    def gross(self) -> float:
        """The longs plus the shorts."""
        return float(self.notionals.abs().sum())

    @property
    def net(self) -> float:
        return float(self.amounts.sum())

    @cached_property
    def returns(self) -> ReturnData:
        """`pnl` over the gross amount."""
        reading = f"{self.pnl.reading} It is divided by the gross amount."
        ranges = None if self.pnl.ranges is None else self.pnl.ranges / self.gross
        return replace(self.pnl, returns=self.pnl.returns / self.gross, ranges=ranges, reading=reading)

    @cached_property
    def by_position(self) -> pd.DataFrame:
        """Each day's profit and loss of each position. The rows add up to `pnl`."""
        return Revaluation(self.notionals, self.asset_returns).by_position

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
        by: str | None = None,
    ) -> pd.DataFrame:
        """A row for each asset: its ``amount``, and its part of the ``quantile`` and ``shortfall``.

        The parts are in money, negative for a loss and positive for a hedge, and add up to the model's
        next forecast of `pnl`. In the model's place, a backtest of `pnl` or `returns` gives its own
        next forecast, with its window, horizon and calibration.

        ``by`` names a column of the sheet, or "currency", and gives a row for each group. Where
        exchange rates matter, ``rates_quantile`` and ``rates_shortfall`` are their own parts.
        """
        parts = breakdown.contributions(self, breakdown.whole(self, model, level, horizon), by)
        if by is not None:
            for note in groups.notes(trading.recipe_of(self).positions, by):
                warnings.warn(note, DataWarning, stacklevel=2)
        if progress:
            progress(len(self.amounts), len(self.amounts))
        return parts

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

    def after(
        self, trades: Mapping[Any, float | trading.Quantity] | pd.Series | trading.Trades
    ) -> "Portfolio":
        """The portfolio after these trades, by name: money in the base or a `Quantity`.

        A sale is negative. The trades are paid from cash, so the NAV stays as it is. They may add any
        name that the prices hold.
        """
        wanted = trading.as_trades(trades)
        return build(trading.after(self, wanted)[0]) if wanted else self

    def without(self, days: Iterable[Day] | Day) -> "Portfolio":
        """The portfolio with these days left out too, each written as for `portfolio`."""
        recipe = trading.recipe_of(self)
        return build(replace(recipe, without=(*recipe.without, *map(str, as_omissions(days)))))

    @cached_property
    def doubts_on_shares(self) -> tuple[Note, ...]:
        """The warning, if any, that the positions' shares of the risk rest on doubtful days."""
        if self.recipe is None or not (days := unless_a_crash(self.pnl.suspects)):
            return ()
        try:
            return breakdown.on_bent_shares(self, self.without(days), days)
        except DataError:  # The forecast's own warning says that too little is left.
            return ()

    def best_hedge(self, name: str) -> float:
        """The amount of this instrument to add that leaves the least risk. It need not be held."""
        return self.hedge(name).amount

    def hedge(self, name: str) -> hedging.Hedge:
        """`best_hedge`, with the share of the volatility that it saves."""
        name = str(name).strip()
        if (key := trading.held_as(self, name)) is not None:
            trading.require_modelled(self.left_out, key)
            return hedging.best_hedge(key, self.pnl.returns, self.asset_returns[key])
        pnl, own = self.pnl.returns, build(trading.one_unit(self, name, self.base)).pnl.returns
        return hedging.best_hedge(name, pnl, hedging.on_days(own, pnl.index))

    def with_prices(self, more: Mapping[str, Any]) -> "Portfolio":
        """The same portfolio, with the prices of more names at hand for trades."""
        return replace(self, recipe=trading.recipe_of(self).with_prices(more))

    def worst_days(self, days: int = 10) -> pd.DataFrame:
        """The lowest ``pnl``, worst first, with the ``asset`` that lost most and its ``asset_pnl``."""
        require_whole("number of days", days, 1)
        worst = self.pnl.returns.nsmallest(days)
        parts = Revaluation(self.notionals, self.asset_returns.loc[worst.index]).by_position
        return pd.DataFrame(
            {"pnl": worst, "asset": parts.idxmin(axis=1), "asset_pnl": parts.min(axis=1)}
        )

    @cached_property
    def tester(self) -> Tester:
        """It gives `replay` and `shock` with all their details."""
        return Tester(self.pnl, self.exposures, self.history, self.recipe, self.coverage)

    def replay(self, start: Date, end: Date) -> pd.Series:
        """Each position's P&L, if it is bought at the first day's close and held to the last's.

        One without prices at the time is estimated from the others, with a `DataWarning`.
        """
        found = self.tester.replay(episode(start, end))
        if found.by_position is None:
            raise DataError(f"Those days cannot be replayed. {found.problem}")
        if found.estimated:
            names = listed([quoted(name) for name in found.estimated])
            text = f"There are no prices for {names} then. Betas on the other holdings stand in."
            warnings.warn(text, DataWarning, stacklevel=2)
        return found.by_position

    def episodes(self) -> pd.DataFrame:
        """A row for each named crisis: ``start``, ``end``, ``pnl``, ``coverage`` and ``proxied``.

        ``pnl`` is NaN where the data do not reach. The last two are the shares of the gross amount
        that have prices at the time, and that rest on a proxy.
        """
        return self.tester.episodes()

    def shock(self, moves: Mapping[Any, float] | str, *, follow: bool = True) -> pd.Series:
        """Each position's P&L under these moves, such as {"SPY": -0.2} or "SPY -20%, 10y +100 bp".

        A yield's move is its change as a decimal. Any series of the prices can be named. What is not
        named follows by its five-day betas, or without ``follow`` stays still.
        """
        found = self.tester.shock(scenario(moves), follow)
        if doubts := [note for note in found.notes if note.serious]:
            warnings.warn(" ".join(doubts), DataWarning, stacklevel=2)
        return found.by_position

    def stressed(self, level: float = 0.01) -> pd.Series:
        """The ``quantile`` and ``shortfall`` of the worst 250 days, and their ``start`` and ``end``."""
        return stressed(self.pnl.returns, level)

    def __repr__(self) -> str:
        held = count(len(self.amounts), "position")
        return f"<Portfolio of {held}, gross {self.gross:,.0f}, on {len(self.asset_returns):,} returns>"


def portfolio(
    prices: Prices,
    positions: Positions | Mapping[Any, float] | pd.Series,
    *,
    value: float | None = None,
    base: str | None = None,
    currencies: Mapping[Any, str] | None = None,
    rates: pd.DataFrame | None = None,
    fill_history: bool = False,
    without: Iterable[Day] | Day = (),
) -> Portfolio:
    """Revalue today's positions on each past day's simple returns.

    A position that cannot be modelled is left out, with a `DataWarning`. Read the result's ``notes``.

    Parameters
    ----------
    prices
        A DataFrame with a column for each asset, in which a day without a price is NaN; or a
        `ReturnData` or a Series of prices for each name. Proxies and yields are looked for here too.
    positions
        Amounts of money by name, negative for a short; or `Positions`, which may also be weights or
        quantities. There can be up to 5,000.
    value
        The money that weights are shares of; 1,000,000 by default.
    base
        The currency in which to count, such as "EUR". By default it is the sheet's own. Without one,
        nothing is converted.
    currencies
        Those of the prices by name, such as {"SHEL.L": "GBp"}, where their source does not say.
    rates
        Your own exchange rates, as from `read_rates` or `exchange_rates`, to lay over the ECB's.
    fill_history
        Whether to make up a young holding's missing past, so that it does not cut the history.
    without
        Days to leave out of the prices, as in `ReturnData.without`. "SHEL.L:2021-06-01" is a day of
        one asset, and a day alone is left out of them all.
    """
    book = assemble(
        prices,
        as_positions(positions),
        value,
        base=base,
        currencies={} if currencies is None else currencies,
        rates=rates,
        fill_history=fill_history,
        without=tuple(map(str, as_omissions(without))),
    )
    if said := [note for code in _WARNED for note in book.warnings if note.code == code]:
        warnings.warn(" ".join(said), DataWarning, stacklevel=2)
    return book


def assemble(
    prices: Prices,
    positions: Positions,
    value: float | None = None,
    **more: Any,
) -> Portfolio:
    """`portfolio`, without its warning. ``more`` are further `PortfolioInputs`."""
    return build(PortfolioInputs(prices, positions, value, **more))


def build(recipe: PortfolioInputs, ecb: Callable[[], Rates] = ecb_rates) -> Portfolio:
    """``ecb`` is asked for rates only if they are needed, and the recipe has none."""
    today, history, past, pnl = assembled(recipe, ecb)
    exposures, keys = today.exposures, today.exposures.amounts.index
    quotes = {key: position.quote for key, position in exposures.positions.items()}
    return Portfolio(
        exposures.amounts,
        pnl,
        past.moves,
        history.traded(exposures.table),
        {key: gap.reason for key, gap in today.gaps.items()},
        coverage.missing_money(today.gaps),
        pd.Series([quote.last if quote else np.nan for quote in quotes.values()], keys, name="price"),
        {key: quote.doubt for key, quote in quotes.items() if quote and quote.doubt},
        pd.Series([position.unit_price for position in exposures.positions.values()], keys),
        exposures,
        history,
        today.inputs,
        today.nav,
    )
