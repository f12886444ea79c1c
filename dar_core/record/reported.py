"""A fund's record through time: its history, its limits, and its forecasts beside what happened."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..basics.days import day_label
from ..basics.errors import DataError
from ..basics.notes import CAVEAT, DOUBT, Note
from ..basics.phrases import count, listed, quoted
from ..limits.measures import limit_name
from ..market.quality import some_days
from ..market.returns import ReturnData
from ..readers.forecasts.records import DeskRecord
from ..validation.forecasts import Forecasts
from .store import TAILS, Record

OUTCOME = "Hypothetical P&L"
READING = (
    "Each day's outcome is what the positions that were recorded the day before made on it, with no "
    "trades within the day and no fees. Its VaR and ES are those that were recorded with them."
)

_FIGURES = ("var", "es", "pnl", "market", "trades", "value", "coverage")
_TAILS = [column for pair in TAILS.values() for column in pair]


def history(record: Record, fund: str, revisions: bool = False) -> pd.DataFrame:
    texts, flags = ["status", "base", "made"], ["late", "stands"] if revisions else ["late"]
    columns = ["day", *_FIGURES, "exception", "revision", *flags, *texts]
    rows = record.rows(
        f"SELECT {', '.join(columns)} FROM {'entries' if revisions else 'standing'} WHERE fund = ? "
        "ORDER BY day, revision",
        fund,
    )
    kinds = dict.fromkeys((*_FIGURES, "exception"), float) | dict.fromkeys(flags, bool)
    table = _table(rows, columns, kinds | {"revision": int})
    comments = pd.Series(record.comments(fund), dtype=object).reindex(table.index, fill_value="")
    return table.assign(exception=table["exception"].astype("boolean"), comment=comments)


def limit_history(record: Record, fund: str) -> pd.DataFrame:
    """A row for each day and limit: its name as ``limit``, ``figure``, ``maximum`` and ``used``."""
    columns = ["day", "measure", "level", "horizon", "figure", "maximum"]
    rows = record.rows(
        f"SELECT {', '.join(columns)} FROM standing JOIN limits ON entry = id WHERE fund = ? "
        "ORDER BY day, place",
        fund,
    )
    names = {terms: limit_name(*terms) for terms in {row[1:4] for row in rows}}
    table = _table(rows, columns, {"level": float, "horizon": int, "figure": float, "maximum": float})
    return table.assign(
        limit=[names[row[1:4]] for row in rows],
        used=(table["figure"] / table["maximum"]).mask(table["figure"] == 0, 0.0),
    )


def exceptions_in(record: Record, fund: str, until: pd.Timestamp, days: int) -> tuple[int, int]:
    """The exceptions among the last forecasts that were tested, and how many of those there are."""
    rows = record.rows(
        "SELECT own.tested_pnl < -before.var FROM standing AS own JOIN standing AS before "
        "ON before.fund = own.fund AND before.day = own.since "
        "WHERE own.fund = ? AND own.day <= ? AND own.tested_pnl IS NOT NULL "
        "ORDER BY own.day DESC LIMIT ?",
        fund,
        day_label(until),
        days,
    )
    return sum(hit for (hit,) in rows), len(rows)


def reported_in(folder: str | Path, fund: str) -> DeskRecord:
    """Each outcome beside the forecast that was recorded for it. A missed day has none."""
    record = Record(Path(folder))
    table, notes = _in_one_base(_entries(record, fund))
    tested = table[table["since"].isin(table.index) & table["tested_day"].notna()]
    tested = tested.drop_duplicates("tested_day")
    if tested["tested_pnl"].isna().all():
        raise DataError(
            f"No forecast of {quoted(fund)} has an outcome yet. Run the next day, or catch up."
        )
    days = pd.DatetimeIndex(tested["tested_day"], name="date")
    made = table.loc[tested["since"]].set_axis(days)
    outcomes = _with_missed_days(record, fund, pd.Series(tested["tested_pnl"].to_numpy(), days))
    var, es = (
        pd.DataFrame({level: -made[pair[side]] for level, pair in TAILS.items()}).reindex(
            outcomes.index
        )
        for side in (0, 1)
    )
    notes += _doubts(made)
    data = ReturnData(
        returns=outcomes.dropna().rename("return"),
        prices=None,
        name=fund,
        source="the record of the daily run",
        kind="pnl",
        unit=None,
        reading=READING,
        currency=next(filter(None, table["base"][::-1]), None),
        _notes=tuple(notes),
    )
    forecasts = Forecasts(
        outcomes,
        var,
        es,
        fund,
        kind="pnl",
        warnings=data.warnings,
        reading=READING,
        outcome_name=OUTCOME,
        comments=record.comments(fund),
    )
    return DeskRecord(data, forecasts, OUTCOME)


def require_known(record: Record, fund: str, others: Sequence[str] = ()) -> None:
    if fund in others or record.has(fund):
        return
    names = [quoted(name) for name in dict.fromkeys([*others, *record.funds()])]
    way_out = f"Choose {listed(names, 10, 'or')}." if names else "Run dar-risk daily on it first."
    raise DataError(f"The workspace has no record of a fund {quoted(fund)}. {way_out}")


def _entries(record: Record, fund: str) -> pd.DataFrame:
    require_known(record, fund)
    columns = ["day", "since", "tested_day", "tested_pnl", "late", "assumed", "status", "base", *_TAILS]
    rows = record.rows(f"SELECT {', '.join(columns)} FROM standing WHERE fund = ? ORDER BY day", fund)
    kinds = dict.fromkeys(["tested_pnl", *_TAILS], float) | {"late": bool, "assumed": bool}
    return _table(rows, columns, kinds | dict.fromkeys(["since", "tested_day"], "M8[us]"))


def _in_one_base(table: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """Only a change of base leaves an entry without an outcome for the day before."""
    changes = table.index[table["since"].notna() & table["tested_day"].isna()]
    if changes.empty:
        return table, []
    text = f"The fund's base currency changed on {day_label(changes[-1])}. Earlier days are left out."
    return table.loc[changes[-1] :], [Note("base-changed", text, DOUBT)]


def _with_missed_days(record: Record, fund: str, outcomes: pd.Series) -> pd.Series:
    rows = record.rows(
        "SELECT missed.day, missed.pnl FROM missed_days AS missed CROSS JOIN standing ON entry = id "
        "WHERE fund = ?",
        fund,
    )
    missed = _table(rows, ["day", "pnl"], {"pnl": float})["pnl"]
    missed = missed[(missed.index > outcomes.index[0]) & ~missed.index.isin(outcomes.index)]
    return pd.concat([outcomes, missed[~missed.index.duplicated()]]).sort_index()


def _doubts(made: pd.DataFrame) -> list[Note]:
    """``made`` has the entry behind each tested day's forecast."""

    def which(days: pd.Index) -> tuple[str, str]:
        if len(days) == len(made):
            return "Every forecast", ""
        return f"{len(days):,} of {count(len(made), 'forecast')}", f", for {some_days(days)}"

    notes = []
    if len(days := made.index[made["late"]]):
        many, when = which(days)
        text = f"{many} came after its outcome was known{when}."
        notes.append(Note("late-forecasts", text, CAVEAT))
    if len(days := made.index[made["assumed"]]):
        many, when = which(days)
        text = f"{many} rested on another day's positions, for want of a sheet{when}."
        notes.append(Note("assumed-positions", text, DOUBT))
    if len(days := made.index[made["status"] != "ok"]):
        many, when = which(days)
        text = (
            f"{many} came from an incomplete run{when}. A position that a VaR missed is not in its P&L."
        )
        notes.append(Note("incomplete-forecasts", text, DOUBT))
    return notes


def _table(rows: list[Any], columns: list[str], kinds: dict[str, Any]) -> pd.DataFrame:
    """Indexed by its ``day``. A column that has no kind holds text."""
    cells = zip(*rows, strict=True) if rows else [()] * len(columns)
    kinds = kinds | {"day": "M8[us]"}
    found = {
        name: np.array(own, kinds.get(name, object)) for name, own in zip(columns, cells, strict=True)
    }
    days = pd.DatetimeIndex(found.pop("day"), name="date")
    return pd.DataFrame({name: pd.Series(own, days, own.dtype) for name, own in found.items()})
