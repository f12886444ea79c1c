"""The book as the table holds it: rows that may be unfinished, and what an edit makes of them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any, NamedTuple

import dar_core as dc
from dar_core.basics.notes import FAULT, Note
from dar_core.basics.phrases import listed, quoted
from dar_core.holdings.book import DEFAULT_VALUE
from dar_core.holdings.instruments import instrument_for
from dar_core.holdings.positions import Holding, from_holdings, netted

_MADE_BY_NETTING = ("netted", "zero-size")


class Row(NamedTuple):
    """A weight's ``size`` is in percent. ``typed`` is its text, and ``read`` the sheet's row."""

    name: str
    size: float | None
    typed: str = ""
    read: Holding | None = None

    @property
    def identity(self) -> "Identity":
        return self.name, self.read


Identity = tuple[str, Holding | None]
Terms = Mapping[Identity, Mapping[str, Any]]

EXAMPLE = Row("AAPL", 4e5), Row("JPM", 3e5), Row("JNJ", 3e5), Row("MSFT", -2e5)


class Held(NamedTuple):
    """The table's rows, and the ``sheet`` that they began as.

    ``terms`` has the other fields of a `Holding` that the visitor has set, such as its kind or symbol.
    """

    rows: tuple[Row, ...]
    measure: str = "amount"
    value: float = DEFAULT_VALUE
    sheet: dc.Positions | None = None
    terms: Terms = MappingProxyType({})

    @classmethod
    def of(cls, sheet: dc.Positions, value: float) -> "Held":
        scale = 100.0 if sheet.measure == "weight" else 1.0
        rows = tuple(Row(row.name, scale * row.size, read=row) for row in sheet.listing)
        return cls(rows, sheet.measure, value, sheet)

    @property
    def is_example(self) -> bool:
        return self.rows == EXAMPLE and self.sheet is None and not self.terms

    @property
    def complete(self) -> list[Row]:
        return [row for row in self.rows if row.name and row.size is not None]

    def positions(self) -> dc.Positions:
        if self.sheet and self == Held.of(self.sheet, self.value):
            return self.sheet
        if not self.complete and any(row.name or row.size or row.typed for row in self.rows):
            raise dc.DataError("No position is complete yet. Give each row a ticker and a size.")
        holdings = [self._holding(row) for row in self.complete]
        notes = [*self._standing_remarks(), *self._unfinished()]
        if self.sheet is None and not self.terms:
            return netted([(row.name, row.size) for row in holdings], self.measure, notes)
        return from_holdings(holdings, self.measure, notes, self.sheet.base if self.sheet else None)

    def holdings(self) -> list[Holding]:
        """One for each `complete` row, whose ``asset`` is its key in the portfolio."""
        rows = [self._holding(row) for row in self.complete]
        try:
            netted_rows = from_holdings(rows, self.measure)
        except dc.DataError:
            return [replace(row, asset=None) for row in rows]
        return [replace(row, asset=key) for row, key in zip(rows, netted_rows.row_keys, strict=True)]

    def with_terms(self, row: Row, changes: Mapping[str, Any]) -> "Held":
        """A field that is set back to what it was is no longer a term."""
        plain = self._replace(terms={})._holding(row)
        wanted = {**self.terms.get(row.identity, {}), **changes}
        own = {field: value for field, value in wanted.items() if value != getattr(plain, field)}
        terms = {**self.terms, row.identity: own}
        return self._replace(terms={identity: fields for identity, fields in terms.items() if fields})

    def converted(self, measure: str, prices: Mapping[str, float]) -> "Held | None":
        """The same book in another measure, or None where a quantity lacks its price.

        ``prices`` has the money in one unit of each asset.
        """
        holdings, rows = iter(self.holdings()), []
        for row in self.rows:
            price = None
            if row.name and row.size is not None:
                holding = next(holdings)
                instrument = instrument_for(holding)
                if not instrument.is_derivative:  # Its size is not simply a count times a price.
                    price = prices.get(holding.asset or "", 1.0 if instrument.is_cash else None)
            worth = {"amount": 1.0, "weight": self.value / 100, "quantity": price}
            was, will = worth[self.measure], worth[measure]
            if not row.size:
                rows.append(row)
            elif was and will:
                rows.append(row._replace(size=row.size * was / will, typed=""))
            else:
                return None
        return self._replace(rows=tuple(rows), measure=measure)

    def _holding(self, row: Row) -> Holding:
        assert row.size is not None
        size = 0.01 * row.size if self.measure == "weight" else row.size
        holding = row.read or Holding(row.name, row.name, "security", size)
        return replace(holding.resized(size), **self.terms.get(row.identity, {}))

    def _unfinished(self) -> list[Note]:
        notes = []
        if lacking := [row.name for row in self.rows if row.name and row.size is None]:
            text = f"Left out until it has a size: {listed([quoted(name) for name in lacking])}."
            notes.append(Note("no-size", text, FAULT, positions=lacking))
        if any(row.size and not row.name for row in self.rows):
            notes.append(Note("no-ticker", "A row is left out until it has a ticker.", FAULT))
        return notes

    def _standing_remarks(self) -> list[Note]:
        """A remark on the sheet goes once every row that it names is changed, added or removed."""
        if self.sheet is None:
            return []
        first = Held.of(self.sheet, self.value).rows
        if self.measure != self.sheet.measure:  # No size is as it was, and that mends nothing.
            return [note for note in self.sheet.remarks if note.serious]
        before, after = (
            {(row.name, row.size, row.read) for row in rows} for rows in (first, self.complete)
        )
        names = [*(name for name, _, _ in before ^ after), *(name for name, _ in self.terms)]
        changed = {name.casefold() for name in names}
        standing = []
        for note in self.sheet.remarks:
            mended = note.positions and changed.issuperset(map(str.casefold, note.positions))
            if not mended and note.code not in _MADE_BY_NETTING:
                standing.append(note)
        return standing


def edited(base: tuple[tuple[Any, ...], ...], edits: Mapping[str, Any]) -> tuple[tuple[Any, ...], ...]:
    """The cells after the edits that Streamlit's table reports.

    A row begins with its name and its size. Whatever follows those stays with it.
    """
    rows = [{"name": name, "size": size, "rest": rest} for name, size, *rest in base]
    for place, changes in edits["edited_rows"].items():
        rows[int(place)] |= changes
    deleted = set(edits["deleted_rows"])
    rows = [row for place, row in enumerate(rows) if place not in deleted] + list(edits["added_rows"])
    return tuple(
        (str(row.get("name") or "").strip(), row.get("size"), *row.get("rest", ())) for row in rows
    )


def row_from(
    name: str, text: str | None, was: Row | None, shown: str, read: Callable[[str], float]
) -> Row:
    """The row that these cells mean. A size that is still as it was ``shown`` keeps all its digits."""
    text, sheet_row = (text or "").strip(), was.read if was and was.name == name else None
    if was and text == shown:
        return was._replace(name=name, read=sheet_row)
    try:
        return Row(name, read(text), text, sheet_row)
    except dc.DataError:
        return Row(name, None, text, sheet_row)
