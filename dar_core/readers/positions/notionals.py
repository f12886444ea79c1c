"""A future's market value is often nothing or its profit so far, and its size is its notional."""

import math

import numpy as np

from ...basics.arrays import Flags, Floats
from ...basics.notes import DOUBT, Note
from ...basics.phrases import names
from ...holdings.holding import Holding
from ...holdings.instruments.contracts import contract_of
from ..cells.vocabulary import plain, says
from .arithmetic import near
from .signs import Signed
from .sizes import Sizing
from .table import Table


def with_notionals(
    table: Table, sizing: Sizing, signed: Signed, kinds: list[str], measure: str
) -> tuple[Floats, Flags]:
    """The sizes, and the futures whose notional is not given. As money, those have a size of zero."""
    sizes = signed.sizes
    futures = np.array([kind == "future" for kind in kinds], bool)
    multiplier = table.numbers_of("multiplier")
    if measure == "quantity":
        known = futures & (multiplier > 0)
        return np.where(known, sizes * multiplier, sizes), futures & ~known
    quantity, value = table.numbers(sizing.quantity), table.numbers(sizing.value)
    stated = table.numbers_of("notional")
    notional = np.where(np.abs(stated) > 0, stated, np.nan)
    as_written = np.isnan(notional) & _is_notional(table, sizing, multiplier)
    notional = np.where(
        np.isnan(notional), quantity * table.numbers(sizing.price) * multiplier, notional
    )
    is_short = signed.short | near(-value, np.abs(stated))  # A value that large is no mere loss.
    notional = np.where(is_short, -np.abs(notional), notional)
    if measure == "weight":
        whole = np.nansum(np.abs(value[~futures]))
        notional = notional * (np.nansum(np.abs(sizes[~futures])) / whole if whole else math.nan)
    notional = np.nan_to_num(np.where(as_written, sizes, notional))
    swaps = np.array([kind == "other" for kind in kinds], bool) & (sizes == 0) & (np.abs(stated) > 0)
    return np.where(futures | swaps, notional, sizes), futures & (notional == 0) & (quantity != 0)


def _is_notional(table: Table, sizing: Sizing, multiplier: Floats) -> Flags:
    """Where a value is quantity times price times a contract's size, or is headed as a notional."""
    ratio = sizing.ratios(table)
    rounded = np.array([float(f"{x:.3g}" if x > 1000 else f"{x:.2g}") for x in ratio.tolist()])
    is_round = near(ratio, rounded, 2e-4) & (rounded % 1 == 0) & (rounded > 1)
    header = plain(sizing.column.header)
    # Whoever names a proxy has written the sizes for us.
    is_meant = says("amount", header) or any(column.words == "proxy" for column in table.columns)
    unchecked = np.isnan(ratio) & (sizing.column.numbers != 0) & (is_meant or not header)
    # A contract in another currency is worth up to about twice or half its price in the sheet's.
    fits = np.where(multiplier > 0, (ratio > multiplier / 2) & (ratio < 2 * multiplier), is_round)
    return np.asarray(fits | unchecked | says("exposure notional", header), bool)


def unknown_notionals(futures: list[Holding], measure: str) -> list[Note]:
    """Of the futures whose notional the sheet does not give, those that no known contract has sized."""
    rows = [row.name for row in futures if not _is_sized(row, measure)]
    if not rows:
        return []
    text = (
        f"The sheet does not give the notional of {names(rows)}, which "
        "may be many times the value shown. Add a column headed Notional or Multiplier."
    )
    return [Note("no-notional", text, DOUBT, positions=rows)]


def _is_sized(future: Holding, measure: str) -> bool:
    contract = contract_of(future)
    return bool(contract and contract.multiplier > 0) if measure == "quantity" else bool(future.size)
