"""What became of the last recorded positions, and why the VaR has moved since."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..basics.days import day_label
from ..basics.errors import DataError
from ..basics.figures import amount
from ..basics.notes import DOUBT, FAULT, Failure, Note
from ..basics.phrases import count, names
from ..holdings.analytics.trade_effect import side_by_side
from ..holdings.book import Portfolio, build
from ..holdings.factors.scenarios import Moves
from ..holdings.trading import recipe_of
from ..market.quality import some_days
from ..record.entry import Change, Entry, Result
from ..record.snapshot import Snapshot
from ..runs.spec import Spec
from .calendar import is_hole
from .funds import FILE, source_of
from .task import Previous, Task, needs_rates
from .untraded import carried, holds_the_same

_ROUNDING = 1e-9


def result_of(
    task: Task,
    entry: Entry,
    held: Snapshot,
    book: Portfolio,
    parts_of: Callable[[Portfolio], pd.Series],
) -> Result:
    """``parts_of`` forecasts another portfolio as today's was, and gives its VaR by position."""
    previous, days = task.previous, book.pnl.returns.index
    assert previous is not None and previous.entry.var is not None
    since, var = previous.entry.date, previous.entry.var
    if _base_changed(previous, entry, held):
        text = "The base currency has changed, so nothing is compared with the day before."
        return Result(since, notes=(Note("base-changed", text, DOUBT),))
    try:
        untraded, notes = _untraded(previous, book)
        made = _outcomes(previous, untraded, entry.date)
    except DataError as error:
        text = f"What the positions of {day_label(since)} made is not known. {error}"
        return Result(
            since, dict.fromkeys(days[days > since]), notes=(Note("pnl-unknown", text, FAULT),)
        )
    notes += _on_missed_days(made, var)
    if previous.entry.status != "ok":
        text = f"The P&L and the change rest on the run of {day_label(since)}, which was incomplete."
        notes.append(Note("after-incomplete", text, DOUBT))
    outcomes: dict[pd.Timestamp, float | None] = dict(made)
    for day, pnl in made.items():
        if day in days[1:] and is_hole(before := days[days < day], day, task.fund.holidays):
            text = (
                f"The prices have a hole from {day_label(before[-1])} to {day_label(day)}. The P&L of "
                f"{amount(pnl)} over it is no single day's, and was not tested. Fill the hole, or list "
                f"its days under “holidays” in {FILE}."
            )
            outcomes[day], notes = None, [*notes, Note("price-hole", text, FAULT)]
    if _settings(previous.spec) != _settings(task.spec):
        text = "The fund's settings have changed. The market's part of the change includes that."
        notes.append(Note("settings-changed", text, DOUBT))
    try:
        change = change_of(previous.snapshot, held, untraded, book, parts_of)
    except DataError as error:
        change = None
        notes.append(Note("change-unknown", f"The change of VaR cannot be split. {error}", DOUBT))
    own = outcomes[entry.date]
    return Result(since, outcomes, own, None if own is None else own < -var, change, tuple(notes))


def _base_changed(previous: Previous, entry: Entry, held: Snapshot) -> bool:
    """To name the currency that everything was in anyway is no change."""
    was, now = previous.entry.base, entry.base
    return was != now and bool(
        (was and now) or previous.snapshot.currency_closes or held.currency_closes
    )


def _untraded(previous: Previous, book: Portfolio) -> tuple[Portfolio, list[Note]]:
    """Yesterday's portfolio today. If nothing was traded, that is today's own."""
    if previous.snapshot.only_cash:
        return book, []
    if isinstance(recipe := previous.recipe, Failure):
        raise DataError(recipe)
    now = recipe_of(book)
    positions, notes = carried(recipe.positions, previous.snapshot, previous.entry.date, book)
    if holds_the_same(positions, now.positions) and recipe.value == now.value:
        return book, notes
    return build(replace(recipe, positions=positions), needs_rates), notes


def _outcomes(
    previous: Previous, untraded: Portfolio, close: pd.Timestamp
) -> dict[pd.Timestamp, float]:
    """The recorded exposures under each later day's moves."""
    assert untraded.history is not None
    table, since, past = previous.snapshot.table, previous.entry.date, untraded.history.moves
    lacking = ~table["factor"].isin(["", *past.factors])
    lacking |= table["currency"].isin(set(previous.snapshot.currency_closes) - set(past.currencies))
    if lacking.any():
        raise DataError(
            f"There are no prices for {names(table.index[lacking])}. Keep a position's prices until "
            "the day after it is sold."
        )
    recorded, assets = previous.snapshot.exposures(), untraded.history.assets
    for factor, keys in recorded.holders.items():
        if factor.kind != "fx" and assets[factor.name].kind != factor.kind:
            raise DataError(
                f"The Proxy of {names(keys)} was read as a {factor.kind} then, and is none."
            )
    if since < past.factors.index[0]:
        raise DataError("The prices do not reach back to that day.")
    days = past.factors.index[past.factors.index > since].union([close])
    if table.empty:
        return dict.fromkeys(days, 0.0)
    yields = [name for name, asset in untraded.history.assets.items() if asset.by_difference]
    moves = Moves(
        _since(past.factors, previous.snapshot.factor_closes, since, days, yields),
        _since(past.currencies, previous.snapshot.currency_closes, since, days, []),
    )
    made = recorded.under(moves)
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
    return spec.model, spec.calibrate, source.base, source.fill_history, spec.without


def change_of(
    was: Snapshot,
    now: Snapshot,
    untraded: Portfolio,
    book: Portfolio,
    parts_of: Callable[[Portfolio], pd.Series],
) -> Change:
    """``untraded`` is yesterday's portfolio today, and ``parts_of`` gives its VaR by position."""
    before, after = was.table["component_var"], now.table["component_var"]
    if was.only_cash:
        between = before
    else:
        between = after if untraded is book and not now.only_cash else parts_of(untraded)
    trades = float(after.sum() - between.sum())
    if between is after:
        by_trades = pd.Series()
    elif was.only_cash or now.only_cash:
        by_trades = after.sub(between, fill_value=0.0)
    else:
        by_trades = _by_trades(untraded, book, after.sum(), trades)
    by_market = between.sub(before, fill_value=0.0)
    return Change(float(by_market.sum()), trades, _ranked(by_market), _ranked(by_trades))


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
