"""The columns that say how a row is modelled: its proxy, duration, delta, hedge and multiplier."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...basics.errors import DataError
from ...basics.notes import DOUBT, Note
from ...basics.phrases import names, quoted
from ...holdings.factors.types import proxy_type
from ...holdings.holding import Holding
from ...holdings.instruments.contracts import is_yahoos_future
from ..cells.numbers import is_gap
from ..cells.vocabulary import plain
from .table import NO, YES, Column, Table

DERIVATIVES = ("future", "option")

# The first that fits a header counts. Our own sheets have each key as a header.
_HEADERS = {
    "Proxy": r"(risk )?proxy( ticker| symbol| series)?|yield (series|ticker)",
    "Proxy type": r"proxy (type|kind|unit)",
    "Underlying": r"(underlying|underlier|basiswert|sous jacent)( ?(ticker|symbol|index|asset))?",
    "Duration": r"((mod|modified|eff|effective) ?)?(duration|dur)( (in )?(years|yrs))?",
    "Delta": r"(option )?delta",
    "Hedged": r"((fx|currency|ccy|is) ?)?hedged|(fx|currency|ccy) hedge",
    "Multiplier": r"(contract )?(mult|multiplier)|contract size|point value",
}
_HEDGED, _UNHEDGED = YES | {"hedged", "100%"}, NO | {"unhedged", "not hedged", "none", "0%"}


def term_named(header: str) -> str | None:
    words = plain(header[:200])
    return next((term for term, form in _HEADERS.items() if re.fullmatch(form, words)), None)


class Terms:
    """Those of some ``columns`` of a table that hold terms."""

    def __init__(self, table: Table, columns: Sequence[Column]) -> None:
        self._table = table
        self._columns: dict[str, Column] = {}
        # A duration that is called modified or effective comes before a plain one.
        for column in sorted(columns, key=lambda column: -len(column.header)):
            if term := term_named(column.header):
                self._columns.setdefault(term, column)
        self._unread: dict[str, list[str]] = {}
        self._unmultiplied: list[str] = []

    def given_to(self, row: Holding, i: int) -> Holding:
        """The holding with the terms in the table's row ``i``."""
        if not self._columns:
            return row
        delta, underlying = self._number("Delta", row, i), self._text("Underlying", i)
        if delta is not None and "%" in self._text("Delta", i):
            delta /= 100
        proxy = self._text("Proxy", i)
        if row.kind == "security" and delta and abs(delta) < 1 and (underlying or proxy):
            row = replace(row, kind="option", symbol=None)
        is_derivative = row.kind in DERIVATIVES
        has_multiplier = (
            is_derivative or row.kind == "other" or (is_yahoos_future(row.symbol or "") and not proxy)
        )
        if (
            row.kind == "security"
            and not has_multiplier
            and (self._number("Multiplier", row, i) or 1) > 1
        ):
            self._unmultiplied.append(row.name)
        terms: dict[str, Any] = {
            "proxy": proxy or (underlying if is_derivative else "") or None,
            "duration": self._number("Duration", row, i),
            "delta": delta,
            "hedged": self._hedged(row, i),
            "multiplier": (self._number("Multiplier", row, i) or None) if has_multiplier else None,
            "proxy_type": self._proxy_type(i),
        }
        return replace(row, **terms)

    @property
    def notes(self) -> list[Note]:
        notes = [
            Note(
                "term-unread",
                f"The {term} of {names(rows)} is no number, and was left out.",
                DOUBT,
                (),
                rows,
            )
            for term, rows in self._unread.items()
        ]
        if self._unmultiplied:
            text = (
                f"The Multiplier of {names(self._unmultiplied)} was not used, as it applies only to "
                "futures and options. For one of those, say so in a Kind column."
            )
            notes.append(Note("multiplier-unused", text, DOUBT, positions=self._unmultiplied))
        return notes

    def _text(self, term: str, i: int) -> str:
        text = self._columns[term].texts[i] if term in self._columns else ""
        return "" if is_gap(text) else text

    def _number(self, term: str, row: Holding, i: int) -> float | None:
        if not self._text(term, i):
            return None
        if math.isfinite(number := float(self._table.numbers(self._columns[term])[i])):
            return number
        if row.kind in ("bond", *DERIVATIVES):
            self._unread.setdefault(term, []).append(row.name)
        return None

    def _proxy_type(self, i: int) -> str | None:
        text = self._text("Proxy type", i)
        try:
            return proxy_type(text) if text else None
        except DataError as error:
            raise DataError(f"Line {self._table.rows[i].line:,} of the positions: {error}") from None

    def _hedged(self, row: Holding, i: int) -> bool:
        text = self._text("Hedged", i)
        if text and text.casefold() not in _HEDGED | _UNHEDGED:
            raise DataError(
                f"Line {self._table.rows[i].line:,} of the positions says {quoted(text)} for whether "
                f"{quoted(row.name)} is hedged. Write yes or no, and give a partly hedged one two rows."
            )
        return text.casefold() in _HEDGED
