"""A portfolio's next forecast, taken apart by position."""

import warnings
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from ..basics.arrays import Floats
from ..basics.errors import DataError, DataWarning
from ..basics.levels import check_level
from ..basics.notes import FAULT, Note
from ..basics.phrases import level_name, listed, quoted
from ..market.returns import ReturnData
from ..risk.calibration import Correction
from ..risk.contract import Model
from ..risk.forecast import next_forecast
from ..risk.models.dar import DAR
from ..risk.result import Backtest
from ..runtime.progress import Progress
from . import shares
from .revaluation import Revaluation

MOST_SHOWN = 40


class Book(Protocol):
    """What a breakdown needs of a `Portfolio`."""

    @property
    def amounts(self) -> pd.Series: ...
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
    shortfall of all the others, held together.
    """

    whole: Whole
    parts: pd.DataFrame
    alone: pd.DataFrame
    rest: tuple[float, float] = (0.0, 0.0)

    @property
    def others(self) -> pd.DataFrame:
        """The parts of the positions that are not shown."""
        return self.parts.drop(self.alone.index)

    @property
    def gain(self) -> pd.Series:
        return diversification(self.whole, self.alone) - np.array(self.rest)

    @property
    def warnings(self) -> list[Note]:
        return beyond_all(self.alone)

    @property
    def shares(self) -> pd.Series:
        """Each position's share of the ES."""
        return self.parts["shortfall"] / self.whole.shortfall


def break_down(
    book: Book, run: Backtest, level: float, progress: Progress | None = None, most: int = MOST_SHOWN
) -> Breakdown:
    """Only the ``most`` largest parts, risks or hedges, get a stand-alone figure of their own."""
    found, report = whole(book, run, level, None), progress or (lambda done, total: None)
    held = len(book.amounts)
    most = held if held <= most + 1 else most
    work = held + 3 * most
    parts = contributions(book, found, lambda done, total: report(done, work))
    parts = parts.sort_values("shortfall", kind="stable")
    shown = parts.index.isin(parts["shortfall"].abs().nlargest(most).index)
    alone = standalone(book, found, lambda done, _: report(held + 3 * done, work), parts.index[shown])
    if shown.all():
        return Breakdown(found, parts, alone)
    others = book.amounts.mask(book.amounts.index.isin(alone.index), 0.0)
    pnl = Revaluation(others, book.asset_returns).total.to_numpy() / book.gross
    quantile, shortfall = _corrected(found, book.gross * _alone(pnl, found)[None])[0]
    return Breakdown(found, parts, alone, (quantile, shortfall))


def beyond_all(alone: pd.DataFrame) -> list[Note]:
    """Stand-alone figures that cannot be right."""
    long = alone[alone["amount"] > 0]
    for name, column in (("VaR", "quantile"), ("ES", "shortfall")):
        if beyond := [quoted(asset) for asset in long.index[-long[column] > long["amount"]]]:
            text = (
                f"The stand-alone {name} of {listed(beyond)} is a loss of over 100%, which a long "
                "position cannot suffer. Do not use it, or the gain from diversification: check the "
                "latest prices, or choose a shorter horizon."
            )
            return [Note("alone-over-all", text, FAULT)]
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


def contributions(book: Book, whole: Whole, progress: Progress | None) -> pd.DataFrame:
    returns, traded = book.asset_returns.to_numpy(), book.traded.to_numpy()
    moves = np.empty(returns.shape, order="F")
    for i in range(len(book.amounts)):
        moves[:, i] = shares.at_next_volatility(returns[:, i], traded[:, i])
        if progress:
            progress(i + 1, len(book.amounts))
    scenarios = Revaluation(book.amounts, pd.DataFrame(moves, columns=book.amounts.index, copy=False))
    of_quantile, of_shortfall = shares.tail_shares(scenarios.by_position.to_numpy(), whole.level)
    return book.amounts.to_frame().assign(
        quantile=whole.quantile * of_quantile, shortfall=whole.shortfall * of_shortfall
    )


def standalone(
    book: Book, whole: Whole, progress: Progress | None, names: pd.Index | None = None
) -> pd.DataFrame:
    amounts = book.amounts if names is None else book.amounts[names]
    found = np.empty((len(amounts), 2))
    for i, (name, amount) in enumerate(amounts.items()):
        own = book.asset_returns[name].to_numpy()[book.traded[name].to_numpy()]
        found[i] = abs(amount) * _alone(np.sign(amount) * own, whole)
        if progress:
            progress(i + 1, len(amounts))
    quantiles, shortfalls = _corrected(whole, found).T
    return amounts.to_frame().assign(quantile=quantiles, shortfall=shortfalls)


def _alone(returns: Floats, whole: Whole) -> Floats:
    recent = returns[-(whole.window or 0) :]
    return np.array(shares.alone(recent, whole.model, whole.level, whole.horizon))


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
