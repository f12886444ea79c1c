"""The ECB's file of reference rates: opening it, and judging whether it can be believed."""

import io
import re
import zipfile

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.phrases import count, listed

MAX_UNPACKED = 20 * 2**20  # Ten times the file's size after 28 years.

# The largest moves in a day have been 68% for the old Turkish lira, and 17% for the franc.
_LARGEST_MOVE, _LARGEST_MAJOR_MOVE = 2.0, 1.3
_MAJORS = ("USD", "GBP", "JPY", "CHF")
_FEW_DAYS = 5
_REVISION = 0.01


class RatesError(DataError):
    """The ECB gave no rates that can be used."""


def unpacked(content: bytes) -> str:
    """The text of the one CSV in a zip."""
    if not content.startswith(b"PK"):
        raise RatesError(
            "The ECB's answer was not a zip file. A proxy's own page may have replaced it."
        )
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            (member,) = (item for item in archive.infolist() if item.filename.lower().endswith(".csv"))
            # Only these two methods are unpacked a piece at a time.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError
            with archive.open(member) as file:
                inside = file.read(MAX_UNPACKED + 1)
    except Exception as error:  # Damage shows as any of zipfile's, zlib's and Python's own errors.
        raise RatesError("The ECB's zip file was cut short or damaged.") from error
    if len(inside) > MAX_UNPACKED:
        raise RatesError(f"Unpacked, the ECB's file is larger than {MAX_UNPACKED // 2**20} MB.")
    return inside.decode("utf-8-sig", "replace")


def parsed(text: str) -> pd.DataFrame:
    """The rates in units per euro, oldest first."""
    try:
        table = _table(text)
    except (ValueError, TypeError) as error:
        raise RatesError("The ECB's file is not the table of rates that it should be.") from error
    for code, rates in table.items():
        moves = np.log(rates).diff().abs()
        if moves.max() > np.log(_LARGEST_MAJOR_MOVE if code in _MAJORS else _LARGEST_MOVE):
            raise RatesError(
                f"The ECB's file has an absurd jump in {code} on {moves.idxmax():%Y-%m-%d}."
            )
    return table


def _table(text: str) -> pd.DataFrame:
    header, *lines = text.strip().splitlines()
    if not re.fullmatch(r"Date(,[A-Z]{3}){1,200},?", header):
        raise ValueError("The header is not a list of currencies.")
    if {line.count(",") for line in lines} != {header.count(",")}:
        raise ValueError("The rows are not all as long as the header.")
    names = header.rstrip(",").split(",")
    table = pd.read_csv(
        io.StringIO(text), header=0, names=names, usecols=range(len(names)), index_col=0
    )
    days = pd.to_datetime(table.index, format="%Y-%m-%d").as_unit("us").rename("date")
    table = table.set_axis(days).astype(float).sort_index().dropna(how="all").dropna(axis=1, how="all")
    if days.hasnans or days.has_duplicates or "USD" not in table or "EUR" in table:
        raise ValueError("The days or the currencies are not the ECB's.")
    if ((table <= 0) | np.isinf(table)).any(axis=None):
        raise ValueError("A rate is not a positive number.")
    return table.assign(EUR=1.0)[["EUR", *sorted(table)]]


def require_no_worse(fresh: pd.DataFrame, known: pd.DataFrame) -> None:
    """Refuse a history that is older or shorter than the one at hand, or that contradicts it."""
    if fresh.index[-1] < known.index[-1]:
        raise RatesError(f"The ECB's answer was an old one, which ends on {fresh.index[-1]:%Y-%m-%d}.")
    known = known.loc[:, known.iloc[-1].notna()]  # The ECB is free to drop a dead currency.
    same = fresh.reindex_like(known)
    if (lost := (known.notna() & same.isna()).any(axis=1).sum()) > _FEW_DAYS:
        raise RatesError(f"The ECB's answer was cut short: it lacks rates of {count(lost, 'day')}.")
    changed = ((same / known - 1).abs() > _REVISION).sum()
    if codes := list(changed.index[changed > _FEW_DAYS]):
        raise RatesError(f"The ECB's answer contradicts its earlier rates for {listed(codes)}.")
