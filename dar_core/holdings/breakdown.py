"""A portfolio's next forecast, taken apart by position."""

import warnings
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from ..basics.errors import DataError, DataWarning
from ..basics.levels import check_level
from ..basics.phrases import level_name, listed
from ..market.returns import ReturnData
from ..risk.calibration import Correction
from ..risk.contract import Model
from ..risk.forecast import next_forecast
from ..risk.models.dar import DAR
from ..risk.result import Backtest
from ..runtime.progress import Progress
from . import shares
from .revaluation import Revaluation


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
    """All that is said of one level. ``parts`` and ``alone`` have the largest part of the ES first."""

    whole: Whole
    parts: pd.DataFrame
    alone: pd.DataFrame

    @property
    def gain(self) -> pd.Series:
        return diversification(self.whole, self.alone)

    @property
    def shares(self) -> pd.Series:
        """Each position's share of the ES."""
        return self.parts["shortfall"] / self.whole.shortfall


def break_down(book: Book, run: Backtest, level: float, progress: Progress | None = None) -> Breakdown:
    found, report = whole(book, run, level, None), progress or (lambda done, total: None)
    parts = contributions(book, found, lambda done, total: report(done, 4 * total))
    alone = standalone(book, found, lambda done, total: report(total + 3 * done, 4 * total))
    parts = parts.sort_values("shortfall", kind="stable")
    return Breakdown(found, parts, alone.loc[parts.index])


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


def standalone(book: Book, whole: Whole, progress: Progress | None) -> pd.DataFrame:
    returns, traded = book.asset_returns.to_numpy(), book.traded.to_numpy()
    found = np.empty((len(book.amounts), 2))
    for i, amount in enumerate(book.amounts):
        own = np.sign(amount) * returns[traded[:, i], i][-(whole.window or 0) :]
        found[i] = abs(amount) * np.array(shares.alone(own, whole.model, whole.level, whole.horizon))
        if progress:
            progress(i + 1, len(book.amounts))
    correction = Correction(*np.array(whole.correction)[:, None])
    quantiles, shortfalls = correction.apply(found[:, :1], found[:, 1:])
    return book.amounts.to_frame().assign(quantile=quantiles[:, 0], shortfall=shortfalls[:, 0])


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
