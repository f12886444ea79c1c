"""Imagined moves of a few series, and what they bring about."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import listed, quoted
from ..valuation import Exposures
from .betas import Market, Track, follow
from .shocked_factors import ShockedFactor, ShockedFactors
from .wording import Scenario

_SHORT = 250  # Days in common, below which betas are doubted.


@dataclass(frozen=True, eq=False)
class Shocked:
    """What each position makes in a scenario.

    Attributes
    ----------
    moves
        A row for each series that is shocked, and then for each other factor and currency: its
        ``move``, whether it ``is_yield``, and whether it was ``named``.
    explained
        The share of the variance of the portfolio's past five-day P&L that the shocked series explain.
    """

    scenario: Scenario
    by_position: pd.Series
    moves: pd.DataFrame
    explained: float
    notes: tuple[Note, ...]

    @property
    def pnl(self) -> float:
        return float(self.by_position.sum())


def under_shocks(
    exposures: Exposures,
    market: Market,
    pnl: pd.Series,
    known: ShockedFactors,
    asked: Scenario,
    others: bool,
) -> Shocked:
    """``others`` says whether what is not named follows. ``pnl`` is the portfolio's past."""
    shocked = [known.find(shock) for shock in asked.shocks]
    _require_distinct(asked, shocked)
    # A currency that is named itself keeps its own move when the base moves against all.
    widest_first = sorted(shocked, key=lambda factor: factor.note is None)
    fixed = {place: change for factor in widest_first for place, change in factor.sets.items()}
    past = np.column_stack([factor.past for factor in shocked])
    sizes = np.array([factor.change for factor in shocked])
    changes, notes = np.zeros(len(market.tracks)), [one.note for one in shocked if one.note]
    notes += [fault for factor in shocked for fault in factor.faults]
    names = np.array([*market.assets, *market.codes], object)
    is_free = ~np.isin(np.arange(len(names)), list(fixed))
    if others and is_free.any():
        found = follow(market.changes[:, is_free], past, sizes)
        unknown = np.zeros(len(names), bool)
        unknown[is_free] = np.isnan(found.moves)
        if unknown[is_free].all():
            raise DataError(
                "The shocked series and the holdings share too few days to give betas. Give prices for "
                "the same period, or keep the rest still."
            )
        notes += _left_still(exposures, market, unknown) + _doubts(found.damped, past, market.is_daily)
        changes[is_free] = np.nan_to_num(found.moves)
    elif not fixed:
        raise DataError("None of the shocked series is held, so nothing moves. Let the rest follow.")
    changes[list(fixed)] = list(fixed.values())
    if np.abs(changes).max() > np.log(1000):
        raise DataError("These shocks are far beyond what their series' past can speak for. Ease them.")
    moves = market.as_moves(changes)
    whole = market.changes_of([Track.of(pnl.cumsum(), is_yield=True)])
    rows = [
        (shock.name, shock.move, factor.is_yield, True)
        for shock, factor in zip(asked.shocks, shocked, strict=True)
    ]
    is_listed = np.isin(np.arange(len(names)), [p for one in shocked if not one.note for p in one.sets])
    each = np.concatenate([table.to_numpy()[0] for table in moves])
    rows += [(names[i], each[i], market.is_yield[i], False) for i in np.flatnonzero(~is_listed)]
    return Shocked(
        asked,
        exposures.under(moves).by_position.iloc[0].rename("pnl"),
        pd.DataFrame(rows, columns=["series", "move", "is_yield", "named"]).set_index("series"),
        float(follow(whole, past, sizes).explained[0]),
        tuple(notes),
    )


def _require_distinct(asked: Scenario, shocked: list[ShockedFactor]) -> None:
    seen: dict[object, str] = {}
    for shock, factor in zip(asked.shocks, shocked, strict=True):
        key = tuple(factor.sets) or shock.currency or shock.symbol.casefold()
        if key in seen:
            raise DataError(f"{quoted(seen[key])} and {quoted(shock.name)} are one move. Keep one.")
        seen[key] = shock.name


def _left_still(exposures: Exposures, market: Market, unknown: np.ndarray) -> list[Note]:
    """``unknown`` marks those of the market's series, and then of its currencies, that have no beta."""
    if not unknown.any():
        return []
    series = list(compress(market.assets, unknown))
    currencies = list(compress(market.codes, unknown[len(market.assets) :]))
    text = (
        "Left still, with too few days beside the shocked series for a beta: "
        f"{listed([quoted(name) for name in series + currencies])}. The loss lacks their part."
    )
    keys = compress(exposures.positions, exposures.depending_on(series, currencies))
    return [Note("shock-no-beta", text, DOUBT, positions=keys)]


def _doubts(damped: bool, past: np.ndarray, is_daily: bool) -> list[Note]:
    notes = []
    if is_daily and (days := int((~np.isnan(past).any(axis=1)).sum())) < _SHORT:
        notes.append(Note("shock-few-days", f"The betas rest on only {days} days.", DOUBT))
    if damped:
        text = (
            "Some of the shocked series have moved almost as one, so the rest follow what they share, "
            "and little of their difference."
        )
        notes.append(Note("shocks-alike", text, DOUBT))
    return notes
