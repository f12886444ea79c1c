"""A portfolio's next forecast, taken apart by position."""

import warnings
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from ...basics.arrays import Flags, Floats
from ...basics.errors import DataError, DataWarning
from ...basics.figures import percent
from ...basics.levels import check_level
from ...basics.notes import DOUBT, FAULT, Note
from ...basics.phrases import level_name, listed, names, quoted
from ...market.omissions import in_words, those_days
from ...market.returns import ReturnData
from ...risk.calibration import Correction
from ...risk.contract import Model
from ...risk.forecast import next_forecast
from ...risk.models.dar import DAR
from ...risk.result import Backtest
from ...runtime.progress import Progress
from ..assembly import PortfolioInputs
from ..factors.history import History
from ..factors.scenarios import Moves
from ..ranges import ranges_of
from ..trading import recipe_of
from ..valuation import Exposures, Revaluation
from . import groups, standalone_fits
from .covariance import MEMORY, Covariance

MOST_SHOWN = 40
_MATERIAL_SHARE = 0.05


class Book(Protocol):
    """What a breakdown needs of a `Portfolio`."""

    @property
    def amounts(self) -> pd.Series: ...
    @property
    def notionals(self) -> pd.Series: ...
    @property
    def gross(self) -> float: ...
    @property
    def pnl(self) -> ReturnData: ...
    @property
    def returns(self) -> ReturnData: ...
    @property
    def asset_returns(self) -> pd.DataFrame: ...
    @property
    def traded(self) -> pd.DataFrame: ...
    @property
    def left_out(self) -> Mapping[str, str]: ...
    @property
    def exposures(self) -> Exposures | None: ...
    @property
    def history(self) -> History | None: ...
    @property
    def recipe(self) -> PortfolioInputs | None: ...
    @property
    def doubts_on_shares(self) -> tuple[Note, ...]: ...


class Whole(NamedTuple):
    """The portfolio's own forecast in money, and how it was made."""

    quantile: float
    shortfall: float
    model: Model
    level: float
    horizon: int
    window: int | None = None
    correction: tuple[float, float] = (1.0, 1.0)


class Breakdown(NamedTuple):
    """All that is said of one level. ``parts`` has every position, the largest part of the ES first.

    ``alone`` has those that are shown, in that order. ``rest`` is the stand-alone quantile and
    shortfall of all the others, held together. ``unhedged`` is what removing every hedge adds to the
    shortfall: negative where the loss grows. ``on_days`` warns of doubtful days that bend the shares.
    """

    whole: Whole
    parts: pd.DataFrame
    alone: pd.DataFrame
    rest: tuple[float, float] = (0.0, 0.0)
    unhedged: float = 0.0
    on_days: tuple[Note, ...] = ()

    @property
    def others(self) -> pd.DataFrame:
        """The parts of the positions that are not shown."""
        return self.parts.drop(self.alone.index)

    @property
    def gain(self) -> pd.Series:
        return diversification(self.whole, self.alone) - np.array(self.rest)

    @property
    def warnings(self) -> list[Note]:
        return [*self.on_days, *beyond_all(self.alone)]

    @property
    def shares(self) -> pd.Series:
        """Each position's share of the ES."""
        return self.parts["shortfall"] / self.whole.shortfall


def break_down(
    book: Book, run: Backtest, level: float, progress: Progress | None = None, most: int = MOST_SHOWN
) -> Breakdown:
    """Only the ``most`` largest parts, risks or hedges, get a stand-alone figure of their own."""
    found, held = whole(book, run, level, None), len(book.amounts)
    most = held if held <= most + 1 else most
    parts = contributions(book, found).sort_values("shortfall", kind="stable")
    shown = parts.index.isin(parts["shortfall"].abs().nlargest(most).index)
    alone = standalone(book, found, progress, parts.index[shown])
    unhedged = _without_hedges(book, found, parts)
    if shown.all():
        return Breakdown(found, parts, alone, unhedged=unhedged, on_days=book.doubts_on_shares)
    others = book.notionals.mask(book.amounts.index.isin(alone.index), 0.0)
    quantile, shortfall = _together(book, found, others)
    return Breakdown(found, parts, alone, (quantile, shortfall), unhedged, book.doubts_on_shares)


def grouped(book: Book, whole: Whole, by: str) -> groups.Grouping:
    parts = contributions(book, whole, by).sort_values("shortfall", kind="stable")
    return groups.Grouping(
        parts, [*book.doubts_on_shares, *groups.notes(recipe_of(book).positions, by)]
    )


def on_bent_shares(book: Book, mended: Book, days: Sequence[str]) -> tuple[Note, ...]:
    """A warning if the shares of the risk rest on these days, which the ``mended`` book is without.

    The covariances remember a day for months after a model may have forgotten it.
    """
    before, after = (
        own.notionals * Covariance.of(own.asset_returns).slopes(own.notionals.to_numpy())
        for own in (book, mended)
    )
    if not (changes := (before - after).abs()).max() > _MATERIAL_SHARE:
        return ()
    name = changes.idxmax()
    text = (
        f"The shares of the risk, and any hedge, rest on the doubtful data of {in_words(days)}. "
        f"Without {those_days(days)}, the share of {quoted(name)} would be {percent(after[name], 0)} "
        f"instead of {percent(before[name], 0)}."
    )
    return (Note("shares-doubtful-days", text, DOUBT, days, [name]),)


def beyond_all(alone: pd.DataFrame) -> list[Note]:
    """Stand-alone figures that cannot be right."""
    long = alone[alone["amount"] > 0]
    for name, column in (("VaR", "quantile"), ("ES", "shortfall")):
        if beyond := list(long.index[-long[column] > long["amount"]]):
            text = (
                f"The stand-alone {name} of {names(beyond)} is a loss of over 100%, which a long "
                "position cannot suffer. Do not use it, or the gain from diversification: check the "
                "latest prices, or choose a shorter horizon."
            )
            return [Note("alone-over-all", text, FAULT, positions=beyond)]
    return []


def diversification(whole: Whole, alone: pd.DataFrame) -> pd.Series:
    together = pd.Series({"quantile": whole.quantile, "shortfall": whole.shortfall})
    return together - alone[together.index].sum()


def whole(book: Book, model: Model | Backtest | None, level: float, horizon: int | None) -> Whole:
    level = check_level(level)
    if isinstance(model, Backtest):
        return _of_run(book, model if horizon is None else model.over(horizon), level)
    model, horizon = DAR() if model is None else model, 1 if horizon is None else horizon
    table, doubts = next_forecast(book.pnl, model, (level,), horizon)
    for doubt in doubts:
        warnings.warn(doubt, DataWarning, stacklevel=3)
    return Whole(table.at[level, "quantile"], table.at[level, "shortfall"], model, level, horizon)


def contributions(book: Book, whole: Whole, by: str | None = None) -> pd.DataFrame:
    """The VaR and the ES have the same shares: those from the tail alone are noisier."""
    today, amounts = Covariance.of(book.asset_returns), book.notionals.to_numpy()
    share = amounts * today.slopes(amounts)
    parts = book.amounts.to_frame().assign(
        quantile=whole.quantile * share, shortfall=whole.shortfall * share
    )
    if by is None:
        return parts
    positions = recipe_of(book).positions
    column = groups.column_named(positions, by)
    assert book.exposures is not None and book.history is not None
    if not book.history.moves.currencies.empty:
        recent = Moves(*(table.iloc[-MEMORY:] for table in book.history.moves))
        share = amounts * today.slopes(amounts, book.exposures.from_rates(recent).moves.to_numpy())
        parts = parts.assign(
            rates_quantile=whole.quantile * share, rates_shortfall=whole.shortfall * share
        )
    members = groups.members(positions, column, book.exposures.table["currency"])
    return groups.summed(parts, members, column)


def _without_hedges(book: Book, whole: Whole, parts: pd.DataFrame) -> float:
    """The change in the shortfall, from a fit to the portfolio with them and one without."""
    if not (is_hedge := parts["shortfall"].reindex(book.amounts.index) > 0).any():
        return 0.0
    bare = _together(book, whole, book.notionals.mask(is_hedge, 0.0))
    return float(bare[1] - _together(book, whole, book.notionals)[1])


def _together(book: Book, whole: Whole, amounts: pd.Series) -> Floats:
    """The quantile and the shortfall of other amounts of the same positions."""
    part = Revaluation(amounts / book.gross, book.asset_returns)
    return np.asarray(_corrected(whole, book.gross * _alone(book, part, whole)[None])[0])


def standalone(
    book: Book, whole: Whole, progress: Progress | None, keys: pd.Index | None = None
) -> pd.DataFrame:
    amounts = book.notionals if keys is None else book.notionals[keys]
    found = np.empty((len(amounts), 2))
    for i, (name, amount) in enumerate(amounts.items()):
        own = Revaluation(pd.Series({name: np.sign(amount)}), book.asset_returns[[name]])
        found[i] = abs(amount) * _alone(book, own, whole, book.traded[name].to_numpy())
        if progress:
            progress(i + 1, len(amounts))
    quantiles, shortfalls = _corrected(whole, found).T
    return book.amounts[amounts.index].to_frame().assign(quantile=quantiles, shortfall=shortfalls)


def _alone(book: Book, part: Revaluation, whole: Whole, days: Flags | slice = slice(None)) -> Floats:
    model, ranges = whole.model, None
    if (model.needs_ranges or model.takes_ranges) and book.exposures and book.history:
        ranges = ranges_of(part, book.exposures, book.history)
    sides = np.full((len(part.moves), 2), np.nan) if ranges is None else ranges.to_numpy()
    recent = slice(-(whole.window or 0), None)
    returns, sides = part.total.to_numpy()[days][recent], sides[days][recent]
    return np.array(standalone_fits.alone(returns, model, whole.level, whole.horizon, sides))


def _corrected(whole: Whole, figures: Floats) -> Floats:
    """Rows of a quantile and a shortfall, with the run's calibration."""
    correction = Correction(*np.array(whole.correction)[:, None])
    return np.hstack(correction.apply(figures[:, :1], figures[:, 1:]))


def _of_run(book: Book, run: Backtest, level: float) -> Whole:
    scales = [
        scale
        for scale, data in ((1.0, book.pnl), (book.gross, book.returns))
        if np.array_equal(run.returns.to_numpy(), data.returns.to_numpy())
    ]
    if not scales:
        raise DataError("That backtest is of another series. Pass one of this portfolio's pnl.")
    if level not in run.levels:
        levels = listed([level_name(x) for x in run.levels], last="or")
        raise DataError(f"That backtest has no level of {level_name(level)}. Choose {levels}.")
    figures = (scales[0] * float(x[level]) for x in (run.next_quantiles, run.next_shortfalls))
    quantile, shortfall = figures
    return Whole(quantile, shortfall, run.model, level, run.horizon, run.window, run.next_correction)
