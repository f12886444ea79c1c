"""Entries into the record, and out of it. Nothing in it is ever changed or removed."""

import datetime
import json
import sqlite3
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..basics.days import day_label
from ..basics.levels import LEVELS
from ..basics.notes import Note
from ..basics.phrases import legible
from ..limits.measures import Utilisation
from .database import transaction
from .entry import ASSUMED, Change, Entry, Result
from .snapshot import Snapshot

TAILS = dict(zip(LEVELS, [("var", "es"), ("var_2_5", "es_2_5"), ("var_5", "es_5")], strict=True))
"""Each level's columns."""


@dataclass(frozen=True)
class Record:
    folder: Path

    def add(self, entry: Entry, snapshot: Snapshot | None) -> Entry:
        """The entry as it was recorded, with its revision and the time."""
        with transaction(self.folder, write=True) as base:
            (earlier,) = base.execute(
                "SELECT count(*) FROM entries WHERE fund = ? AND day = ?",
                (entry.name, day_label(entry.date)),
            ).fetchone()
            entry = replace(entry, revision=earlier + 1, made=_now())
            row = _row(entry)
            number = base.execute(
                f"INSERT INTO entries ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})",
                list(row.values()),
            ).lastrowid
            missed = list(entry.result.outcomes.items())[1:] if entry.result else []
            base.executemany(
                "INSERT INTO missed_days VALUES (?, ?, ?)",
                [(number, day_label(day), pnl) for day, pnl in missed],
            )
            base.executemany(
                "INSERT INTO limits VALUES (?, ?, ?, ?, ?, ?, ?)",
                [
                    (number, place, use.measure, use.level, use.horizon, use.figure, use.maximum)
                    for place, use in enumerate(entry.limits)
                ],
            )
            packed = _packed(_said(entry)), snapshot and _packed(snapshot.stored())
            base.execute("INSERT INTO details VALUES (?, ?, ?)", (number, *packed))
        return entry

    def comment(self, fund: str, day: pd.Timestamp, text: str) -> None:
        with transaction(self.folder, write=True) as base:
            base.execute(
                "INSERT INTO comments VALUES (NULL, ?, ?, ?, ?)", (fund, day_label(day), _now(), text)
            )

    def comments(self, fund: str) -> dict[pd.Timestamp, str]:
        """Each day's latest, unless that is empty."""
        latest = dict(self.rows("SELECT day, text FROM comments WHERE fund = ? ORDER BY id", fund))
        return {pd.Timestamp(day): text for day, text in latest.items() if text}

    def has(self, fund: str) -> bool:
        return bool(self.rows("SELECT 1 FROM entries WHERE fund = ? LIMIT 1", legible(str(fund))))

    def funds(self) -> list[str]:
        return [name for (name,) in self.rows("SELECT DISTINCT fund FROM entries")]

    def days(self, fund: str) -> pd.DatetimeIndex:
        """Those that have a forecast."""
        rows = self.rows("SELECT day FROM standing WHERE fund = ? ORDER BY day", fund)
        return pd.DatetimeIndex([day for (day,) in rows])

    def on(self, fund: str, day: pd.Timestamp) -> Entry | None:
        return self._first("standing WHERE fund = ? AND day = ?", fund, day_label(day))

    def before(self, fund: str, day: pd.Timestamp) -> Entry | None:
        return self._first(
            "standing WHERE fund = ? AND day < ? ORDER BY day DESC", fund, day_label(day)
        )

    def last(self, fund: str) -> Entry | None:
        return self._first("standing WHERE fund = ? ORDER BY day DESC", fund)

    def goes_past(self, fund: str, day: pd.Timestamp) -> bool:
        return bool(
            self.rows("SELECT 1 FROM standing WHERE fund = ? AND day > ? LIMIT 1", fund, day_label(day))
        )

    def latest(self, fund: str) -> Entry | None:
        """The last that was made, standing or not, for the latest day with a forecast or after it."""
        last_day = "SELECT day FROM standing WHERE fund = :fund ORDER BY day DESC LIMIT 1"
        return self._first(
            f"entries WHERE fund = :fund AND day >= coalesce(({last_day}), '') ORDER BY id DESC",
            fund=fund,
        )

    def out_of_step(self, fund: str) -> list[pd.Timestamp]:
        """The days whose result skips a day that has since been caught up."""
        rows = self.rows(
            "SELECT day FROM (SELECT day, since, lag(day) OVER (ORDER BY day) AS before FROM standing "
            "WHERE fund = ?) WHERE since IS NOT before",
            fund,
        )
        return [pd.Timestamp(day) for (day,) in rows]

    def snapshot(self, entry: Entry) -> Snapshot:
        ((packed,),) = self.rows(
            "SELECT book FROM entries JOIN details ON entry = id "
            "WHERE fund = ? AND day = ? AND revision = ?",
            entry.name,
            day_label(entry.date),
            entry.revision,
        )
        return Snapshot.from_stored(_unpacked(packed))

    def rows(self, query: str, *values: Any) -> list[Any]:
        with transaction(self.folder) as base:
            return base.execute(query, values).fetchall()

    def _first(self, where: str, *values: Any, **named: Any) -> Entry | None:
        with transaction(self.folder) as base:
            found = base.execute(f"SELECT * FROM {where} LIMIT 1", named or values)
            if (row := found.fetchone()) is None:
                return None
            return _entry(
                base, dict(zip([column[0] for column in found.description], row, strict=True))
            )


def _now() -> str:
    return f"{datetime.datetime.now(datetime.UTC):%Y-%m-%d %H:%M:%S}"


def _row(entry: Entry) -> dict[str, Any]:
    row: dict[str, Any] = {
        "fund": entry.name,
        "day": day_label(entry.date),
        "asked": day_label(entry.asked),
        "revision": entry.revision,
        "made": entry.made,
        "version": entry.version,
        "base": entry.base,
        "value": entry.value,
        "coverage": entry.coverage,
        "stands": entry.stands,
        "late": entry.late,
        "status": entry.status,
        "assumed": ASSUMED in entry.codes,
    }
    for level, columns in TAILS.items():
        row |= zip(columns, entry.tails.get(level, ()), strict=False)
    if result := entry.result:
        row |= {"since": day_label(result.since), "pnl": result.pnl, "exception": result.exception}
        for day, pnl in list(result.outcomes.items())[:1]:
            row |= {"tested_day": day_label(day), "tested_pnl": pnl}
        if change := result.change:
            row |= {"market": change.market, "trades": change.trades}
    return row


def _said(entry: Entry) -> dict[str, Any]:
    said: dict[str, Any] = {"notes": _stored_notes(entry.own_notes)}
    if entry.result:
        said["result_notes"] = _stored_notes(entry.result.notes)
    if change := entry.change:
        said |= {"by_market": dict(change.by_market), "by_trades": dict(change.by_trades)}
    return said


def _entry(base: sqlite3.Connection, row: dict[str, Any]) -> Entry:
    def linked(columns: str, table: str) -> list[Any]:
        return base.execute(f"SELECT {columns} FROM {table} WHERE entry = ?", [row["id"]]).fetchall()

    said, result = _unpacked(linked("said", "details")[0][0]), None
    if row["since"]:
        outcomes = [(row["tested_day"], row["tested_pnl"]), *sorted(linked("day, pnl", "missed_days"))]
        change = None
        if row["market"] is not None:
            change = Change(row["market"], row["trades"], said["by_market"], said["by_trades"])
        result = Result(
            pd.Timestamp(row["since"]),
            {pd.Timestamp(day): pnl for day, pnl in outcomes if day},
            row["pnl"],
            None if row["exception"] is None else bool(row["exception"]),
            change,
            _notes(said["result_notes"]),
        )
    limits = sorted(linked("place, measure, level, horizon, figure, maximum", "limits"))
    return Entry(
        row["fund"],
        pd.Timestamp(row["day"]),
        pd.Timestamp(row["asked"]),
        {level: (row[var], row[es]) for level, (var, es) in TAILS.items() if row[var] is not None},
        limits=tuple(Utilisation(*use) for _, *use in limits),
        result=result,
        own_notes=_notes(said["notes"]),
        late=bool(row["late"]),
        stands=bool(row["stands"]),
        revision=row["revision"],
        made=row["made"],
        version=row["version"],
        base=row["base"],
        value=row["value"],
        coverage=row["coverage"],
    )


def _stored_notes(notes: tuple[Note, ...]) -> list[Any]:
    """Each is its code, its text and its weight, and then the list of its positions if it has any."""
    return [
        [note.code, note.text, int(note.weight), *([note.positions] if note.positions else [])]
        for note in notes
    ]


def _notes(stored: list[Any]) -> tuple[Note, ...]:
    return tuple(
        Note(code, text, weight, positions=rest[0] if rest else ())
        for code, text, weight, *rest in stored
    )


def _packed(content: Any) -> bytes:
    return zlib.compress(json.dumps(content, allow_nan=False).encode())


def _unpacked(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed))
