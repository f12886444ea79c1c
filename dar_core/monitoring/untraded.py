"""Yesterday's positions as they would stand today, had nothing been traded."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..basics.notes import FAULT, Note
from ..basics.phrases import quoted
from ..holdings.book import Portfolio
from ..holdings.instruments import NetHolding
from ..holdings.positions import Positions
from ..holdings.trading import recipe_of, resized
from ..record.snapshot import Snapshot

_SPLIT, _DIVIDEND = 1.2, 0.02  # The least ratio of a split, and the slack in it for a dividend.
_NEAR = 0.25  # Of a position's move: a size that misses the revalued one by less was not traded.


def carried(
    was: Positions, held: Snapshot, since: pd.Timestamp, book: Portfolio
) -> tuple[Positions, list[Note]]:
    """``held`` is what was recorded at the close of ``since``, and ``book`` is today's.

    Quantities stay but for splits, and take the prices and terms of today's sheet. Amounts and weights
    stay too, unless today's sheet has visibly been revalued at the day's prices.
    """
    now = recipe_of(book).positions
    was = was.with_proxy_types(now.proxy_types)  # What a series is does not change overnight.
    if was.measure != now.measure:
        return was, []
    if was.measure == "quantity":
        sizes, notes = _after_splits(was, held, book)
        return _with_todays_terms(resized(was, sizes, {}) if sizes else was, now), notes
    sizes = _revalued(was, held.table["amount"], since, book)
    return _with_todays_terms(resized(was, sizes, {}), now) if sizes else was, []


def holds_the_same(one: Positions, other: Positions) -> bool:
    def terms(positions: Positions) -> object:
        rows = {line.key: replace(line.row, details=()) for line in positions.lines}
        return positions.measure, positions.base, rows

    return terms(one) == terms(other)


def _with_todays_terms(was: Positions, now: Positions) -> Positions:
    today = {line.key: line.row for line in now.lines}
    rows = [
        replace(row, price=new.price, delta=new.delta, duration=new.duration)
        if (new := today.get(key)) and new.kind == row.kind
        else row
        for key, row in zip(was.row_keys, was.listing, strict=True)
    ]
    made = replace(was, holdings=tuple(rows))
    return made if made.row_keys == was.row_keys else was


def unmatched_splits(was: Positions, held: Snapshot, book: Portfolio) -> dict[str, float]:
    """The ratio of each series whose past prices were restated while its quantity stayed the same."""
    return {
        str(line.own): ratio for line, ratio, size in _splits(was, held, book) if size == line.row.size
    }


def _splits(
    was: Positions, held: Snapshot, book: Portfolio
) -> Iterator[tuple[NetHolding, float, float]]:
    """Quantities whose recorded close has since been restated by more than a dividend would.

    Each comes with the ratio of that close to the restated one, and with its size in today's sheet.
    """
    assert book.history is not None
    now = recipe_of(book).positions
    today = {line.key: line.row.size for line in now.lines}
    for line in was.lines if was.measure == now.measure == "quantity" else ():
        name = line.own or ""
        if (
            line.key in today
            and not line.row.proxy
            and name in held.prices
            and name in book.history.assets
        ):
            levels = book.history.assets[name].levels
            place = levels.index.searchsorted(pd.Timestamp(held.factor_closes[name]), side="right")
            ratio = float(held.prices[name] / levels.iloc[max(place - 1, 0)])
            if not 1 / _SPLIT < ratio < _SPLIT:
                yield line, ratio, today[line.key]


def _after_splits(
    was: Positions, held: Snapshot, book: Portfolio
) -> tuple[dict[str, float], list[Note]]:
    sizes, notes = {}, []
    for line, ratio, listed in _splits(was, held, book):
        if listed == line.row.size:
            text = (
                f"The past prices of {quoted(line.own)} are now {1 / ratio:.3g} times what they were, "
                "as after a split, but its quantity is the same. Give the quantity that fits these "
                "prices, and run again."
            )
            notes.append(Note("split-unmatched", text, FAULT, positions=[line.key]))
        else:
            size = line.row.size * ratio
            sizes[line.key] = listed if math.isclose(size, listed, rel_tol=_DIVIDEND) else size
    return sizes, notes


def _revalued(
    was: Positions, amounts: pd.Series, since: pd.Timestamp, book: Portfolio
) -> dict[str, float]:
    """New sizes by key, if most positions have moved with their prices. Otherwise none."""
    now, shared = recipe_of(book).positions, amounts.index.intersection(book.amounts.index)
    before, after = (
        pd.Series({line.key: line.row.size for line in side.lines}, dtype=float)[shared]
        for side in (was, now)
    )
    growth = (1.0 + book.asset_returns.loc[book.asset_returns.index > since, shared]).prod()
    if was.measure == "weight":
        growth /= 1.0 + before @ (growth - 1.0)
    elif len(shared):
        # The sheet may count in another currency than the base.
        growth /= ((book.amounts[shared] / after) / (amounts[shared] / before)).median()
    moved = before * growth
    has_moved = ~np.isclose(growth, 1.0, rtol=0, atol=1e-9)
    follows = has_moved & ((after - moved).abs() < _NEAR * (moved - before).abs())
    if follows.sum() <= (has_moved & (after == before)).sum() or 3 * follows.sum() < has_moved.sum():
        return {}
    return dict(after.where(follows | (after == before), moved))
