"""Find and read the sheet of a day's positions."""

import glob
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...basics.days import day_label
from ...basics.errors import ChoiceNeeded, DataError
from ...basics.phrases import quoted
from ...holdings.positions import OnlyCash, Positions
from ...readers.cells.dates import parse_dates
from ...readers.positions.books import ALL
from ...readers.positions.sheet import read_positions
from .funds import DATE, FILE, Sheet

_A_DAY = r"\d{4}-\d\d-\d\d"


class NoSheet(DataError):
    """The positions are kept by day, and there are none for this one."""


class Read(NamedTuple):
    """``day`` is the one that the positions were picked for, by their file's name or among its rows.

    There are no ``positions`` where the sheet has only cash, in no stated currency.
    """

    positions: Positions | None
    day: pd.Timestamp | None = None


def newest(folder: Path, sheet: Sheet, until: pd.Timestamp, key: str = "positions") -> Read:
    """The positions of that day, or else the last before it. ``key`` is the sheet's in funds.toml."""
    day = None
    if DATE in sheet.path:
        days = [own for own in _days_on_disk(folder, sheet) if own <= until]
        if not days:
            raise no_sheet(sheet, until)
        day = max(days)
    with answered_under(key):
        read = _read(folder, sheet, day or until)
    return Read(read.positions, day or read.day)


@contextmanager
def answered_under(key: str) -> Iterator[None]:
    """A question on how to read a file says where in the fund's table to answer it."""
    try:
        yield
    except ChoiceNeeded as error:
        answer = f'{key} = {{ path = "…", {error.option} = … }}'
        raise DataError(f"{error} Answer in {FILE}, as {answer}.") from None


def no_sheet(sheet: Sheet, day: pd.Timestamp) -> NoSheet:
    name = quoted(sheet.path.replace(DATE, day_label(day))[-80:])
    place = f"There is no file {name}" if DATE in sheet.path else f"{name} has no rows"
    return NoSheet(f"{place} for the positions of {day_label(day)}. Add them, and run again.")


def _days_on_disk(folder: Path, sheet: Sheet) -> list[pd.Timestamp]:
    parts = str(folder / Path(sheet.path).expanduser()).split(DATE)
    pattern = re.compile(f"({_A_DAY})".join(map(re.escape, parts)))
    names = (pattern.fullmatch(path) for path in glob.glob("????-??-??".join(map(glob.escape, parts))))
    days = pd.to_datetime([name[1] for name in names if name], format="%Y-%m-%d", errors="coerce")
    return list(days.dropna())


def _read(folder: Path, sheet: Sheet, day: pd.Timestamp) -> Read:
    path = folder / Path(sheet.path.replace(DATE, day_label(day))).expanduser()

    def positions(**more: str) -> Positions | None:
        try:
            return read_positions(path, **sheet.reading, **more)
        except OnlyCash:
            return None

    try:
        return Read(positions())
    except ChoiceNeeded as question:
        if question.option != "day":
            raise
        if (own := _last_among(question.choices, day)) is None:
            raise no_sheet(sheet, day) from None
        return Read(positions(day=day_label(own)), own)


def _last_among(choices: tuple[str, ...], until: pd.Timestamp) -> pd.Timestamp | None:
    days = pd.DatetimeIndex(parse_dates([text for text in choices if text != ALL], None).times)
    return max(days[days.normalize() <= until].normalize(), default=None)
