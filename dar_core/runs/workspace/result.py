"""What the last recorded positions made, and why the VaR has moved since."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ...basics.days import day_label
from ...basics.errors import DataError
from ...basics.figures import amount
from ...basics.notes import DOUBT, FAULT, Note
from ...basics.phrases import count
from ...holdings.book import Portfolio, build
from ...holdings.effect import side_by_side
from ...holdings.notes import names
from ...holdings.revaluation import Exposures, Moves
from ...holdings.trading import recipe_of
from ...market.quality import some_days
from ..spec import Spec
from .carrying import carried, holds_the_same
from .entry import Book, Change, Entry, Result
from .funds import source_of
from .task import Previous, needs_rates

_ROUNDING = 1e-9


def result_of(
    previous: Previous,
    entry: Entry,
    held: Book,
    book: Portfolio,
    spec: Spec,
    parts_of: Callable[[Portfolio], pd.Series],
) -> Result:
    """``parts_of`` forecasts another portfolio as today's was, and gives its VaR by position."""
    last, days = previous.entry, book.pnl.returns.index
    if last.base and entry.base and last.base != entry.base:
        text = f"The base has changed from {last.base}, so nothing is compared with the day before."
        return Result(last.date, notes=(Note("base-changed", text, DOUBT),))
    try:
        untraded = _untraded(previous, book)
        outcomes = _outcomes(previous, untraded, entry.date)
    except DataError as error:
        text = f"What the positions of {day_label(last.date)} made is not known. {error}"
        unknown = dict.fromkeys(days[days > last.date])
        return Result(last.date, unknown, notes=(Note("pnl-unknown", text, FAULT),))
    assert last.var is not None and entry.var is not None
    notes = _on_missed_days(outcomes, last.var)
    if _settings(previous.spec) != _settings(spec):
        text = (
            "The fund's settings have changed. The market's part of the change includes their effect."
        )
        notes.append(Note("settings-changed", text, DOUBT))
    try:
        parts = held.table["part"] if untraded is book else parts_of(untraded)
    except DataError as error:
        change = None
        notes.append(Note("change-unknown", f"The change of VaR cannot be split. {error}", DOUBT))
    else:
        trades = 0.0 if untraded is book else entry.var - float(parts.sum())
        by_market = parts.sub(previous.book.table["part"], fill_value=0.0)
        by_trades = pd.Series() if untraded is book else _by_trades(untraded, book, entry.var, trades)
        change = Change(entry.var - last.var - trades, trades, _ranked(by_market), _ranked(by_trades))
    pnl = outcomes[entry.date]
    return Result(last.date, outcomes, pnl, pnl < -last.var, change, tuple(notes))


def _untraded(previous: Previous, book: Portfolio) -> Portfolio:
    """Yesterday's portfolio today. If nothing was traded, that is today's own."""
    if isinstance(recipe := previous.recipe, str):
        raise DataError(recipe)
    now = recipe_of(book)
    positions = carried(recipe.positions, previous.book.table["amount"], previous.entry.date, book)
    if holds_the_same(positions, now.positions) and recipe.value == now.value:
        return book
    return build(replace(recipe, positions=positions), needs_rates)


def _outcomes(
    previous: Previous, untraded: Portfolio, close: pd.Timestamp
) -> dict[pd.Timestamp, float]:
    """The recorded exposures under each later day's moves."""
    assert untraded.history is not None
    table, since, past = previous.book.table, previous.entry.date, untraded.history.moves
    lacking = ~table["factor"].isin(["", *past.factors])
    lacking |= table["currency"].isin(set(previous.book.currency_closes) - set(past.currencies))
    if lacking.any():
        raise DataError(
            f"There are no prices for {names(table.index[lacking])}. Keep a position's prices until "
            "the day after it is sold."
        )
    if since < past.factors.index[0]:
        raise DataError("The prices do not reach back to that day.")
    days = past.factors.index[past.factors.index > since].union([close])
    yields = [name for name, asset in untraded.history.assets.items() if asset.is_yield]
    moves = Moves(
        _since(past.factors, previous.book.factor_closes, since, days, yields),
        _since(past.currencies, previous.book.currency_closes, since, days, []),
    )
    made = Exposures(table).under(moves)
    if source_of(previous.spec).positions.measure == "quantity":
        # Over missed days the same units are held, whose worth moves with their price.
        growth = (1.0 + made.moves).cumprod().shift(fill_value=1.0)
        made = replace(made, moves=made.moves * growth)
    return {day: float(pnl) for day, pnl in made.total.items()}


def _since(
    moves: pd.DataFrame,
    closes: Mapping[str, str],
    since: pd.Timestamp,
    days: pd.Index,
    yields: list[str],
) -> pd.DataFrame:
    """These days' moves. The first includes those whose prices came too late for the last run."""
    found = moves.reindex(days, fill_value=0.0)[list(closes)]
    for name in [name for name, close in closes.items() if close < day_label(since)]:
        own = moves[name][(moves.index > closes[name]) & (moves.index <= days[0])]
        found.loc[days[0], name] = own.sum() if name in yields else np.prod(1.0 + own) - 1.0
    return found


def _on_missed_days(outcomes: Mapping[pd.Timestamp, float], var: float) -> list[Note]:
    if len(outcomes) == 1:
        return []
    missed = pd.Index(list(outcomes)[:-1])
    text = (
        f"The record lacks {count(len(missed), 'day')}: {some_days(missed, 3)}. Today's P&L and change "
        "rest on the last recorded positions and VaR, and today has no forecast to test. Catch up."
    )
    notes = [Note("missed-days", text, DOUBT)]
    if beyond := [day for day in missed if outcomes[day] < -var]:
        worst = min(beyond, key=outcomes.__getitem__)
        text = (
            f"On {day_label(worst)}, a missed day, a loss of {amount(-outcomes[worst])} passed the VaR."
        )
        notes.append(Note("missed-exception", text, DOUBT))
    return notes


def _settings(spec: Spec) -> object:
    source = source_of(spec)
    return spec.model, spec.calibrate, source.base, source.fill_history


def _by_trades(untraded: Portfolio, book: Portfolio, var: float, total: float) -> pd.Series:
    """Each trade's effect by today's covariance, halfway through the trades.

    What the model's refit makes of them beyond that is shared out by the effects' sizes.
    """
    today, held = side_by_side(untraded, book)
    was, now = held.to_numpy().T
    is_traded = ~np.isclose(was, now, rtol=_ROUNDING, atol=0)
    if not is_traded.any():  # Only the terms of some positions differ, such as a proxy or a hedge.
        changed = _changed_terms(untraded, book)
        return pd.Series(total / max(len(changed), 1), changed)
    sizes = today.size(was), today.size(now)
    slopes = (today.slopes(was) * sizes[0] ** 2 + today.slopes(now) * sizes[1] ** 2) / sum(sizes)
    effects = pd.Series((now - was) * slopes * (2 * var - total) / sum(sizes), held.index)[is_traded]
    weights = effects.abs() if effects.any() else pd.Series(1.0, effects.index)
    return effects + (total - effects.sum()) * weights / weights.sum()


def _changed_terms(untraded: Portfolio, book: Portfolio) -> pd.Index:
    assert untraded.exposures is not None and book.exposures is not None
    was, now = (own.table.drop(columns="amount") for own in (untraded.exposures, book.exposures))
    return now.index[(was.reindex(now.index) != now).any(axis=1)]


def _ranked(parts: pd.Series) -> dict[str, float]:
    """The largest first, whatever its sign."""
    return dict(
        sorted(((str(name), float(x)) for name, x in parts.items()), key=lambda it: -abs(it[1]))
    )
