"""A portfolio's positions, gathered by a column of its sheet."""

from typing import NamedTuple

import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import listed, quoted
from ..positions import Positions

CURRENCY, KIND = "Currency", "Kind"
UNSTATED = "Not stated"


def columns(positions: Positions) -> list[str]:
    """All by which these positions can be grouped."""
    own = dict.fromkeys(header for row in positions.holdings for header, _ in row.details)
    return [*(h for h in own if h.title() not in (CURRENCY, KIND)), CURRENCY, KIND]


def column_named(positions: Positions, by: object) -> str:
    offered = columns(positions)
    fits = [name for name in offered if name.casefold() == str(by).strip().casefold()]
    if not fits:
        names = listed([quoted(name) for name in offered], 12, "or")
        raise DataError(f"The positions have no column {quoted(by)} to group by. Choose {names}.")
    return str(by) if by in fits else fits[0]


def members(positions: Positions, column: str, currencies: pd.Series) -> pd.DataFrame:
    """For each row of the sheet that is held: its position's ``key``, its ``group`` and its ``share``.

    ``currencies`` has the one in which each position that is held makes its return, or "".
    """
    lines = {line.key: line.row for line in positions.lines}
    held, found, spelling = currencies.to_dict(), [], dict[str, str]()
    for key, row in zip(positions.row_keys, positions.listing, strict=True):
        if key in held:
            own = {CURRENCY: held[key] or lines[key].currency, KIND: row.kind.title()}
            group = ((dict(row.details) | own).get(column) or "").strip() or UNSTATED
            found.append(
                (key, spelling.setdefault(group.casefold(), group), row.size / lines[key].size)
            )
    return pd.DataFrame(found, columns=["key", "group", "share"])


class Grouping(NamedTuple):
    """``parts`` has a row for each group, the largest part of the ES first."""

    parts: pd.DataFrame
    warnings: list[Note]


def summed(parts: pd.DataFrame, rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """The positions' ``parts``, shared among the groups of their `members`."""
    shared = parts.loc[rows["key"]].mul(rows["share"].to_numpy(), axis=0)
    return shared.groupby(rows["group"].to_numpy(), sort=False).sum().rename_axis(column)


def notes(positions: Positions, by: str) -> list[Note]:
    """A name whose rows add up to nothing is no position, so its groups lack their parts in it."""
    column, groups = column_named(positions, by), dict[str, set[str]]()
    flat = {line.key for line in positions.lines if not line.row.size and not line.instrument.is_cash}
    for key, row in zip(positions.row_keys, positions.listing, strict=True):
        if key in flat and row.size and column not in (CURRENCY, KIND):
            groups.setdefault(key, set()).add(dict(row.details).get(column, "").casefold())
    if not (keys := [key for key, found in groups.items() if len(found) > 1]):
        return []
    names = [quoted(key) for key in keys]
    text = f"Long in one group and as short in another, and so missing from both: {listed(names)}."
    return [Note("groups-cancel", text, DOUBT, positions=keys)]
