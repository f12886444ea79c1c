"""What is held: a size for each asset, as money, as a weight or as a quantity."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import pandas as pd

from ..basics.errors import DataError
from ..basics.notes import Note
from ..basics.phrases import listed, quoted

MAX_POSITIONS = 5_000
MEASURES = ("amount", "weight", "quantity")
KINDS = ("security", "bond", "future", "option", "cash", "other")
PRICED = ("security", "bond")
_LARGEST = 1e18


@dataclass(frozen=True)
class Holding:
    """One row of a sheet, as it was read.

    Attributes
    ----------
    name
        As in the sheet.
    symbol
        Yahoo's, or None where it cannot be known.
    kind
        One of `KINDS`.
    size
        Signed, in the sheet's measure. A future's is its notional.
    currency, price
        The currency and the price of one unit, where the sheet gives them.
    asset
        Its key in `Positions.sizes`, or None where it is not among them, as for cash or a future.
    details
        The sheet's other columns: each header with its text.
    proxy
        The series that stands for it: a similar asset, a future's or an option's underlying, or the
        yield with which a bond moves.
    duration, delta
        A bond's modified duration in years, and an option's delta for each unit of its underlying.
    hedged
        Whether its currency risk has been removed.
    """

    name: str
    symbol: str | None
    kind: str
    size: float
    currency: str | None = None
    price: float | None = None
    asset: str | None = None
    details: tuple[tuple[str, str], ...] = ()
    proxy: str | None = None
    duration: float | None = None
    delta: float | None = None
    hedged: bool = False


@dataclass(frozen=True)
class Positions:
    """The ``sizes`` by asset, negative for a short.

    ``measure`` says what a size is: an "amount" of money, a "weight" as a decimal share of the
    portfolio's value, or a "quantity" of units. ``currencies`` has those that the sheet names.
    ``holdings`` are the rows of that sheet, with those that are not among the ``sizes``.
    ``base`` is the currency of its amounts, where it states one.
    """

    sizes: Mapping[str, float]
    measure: str = "amount"
    currencies: Mapping[str, str] = field(default_factory=dict)
    remarks: tuple[Note, ...] = ()
    holdings: tuple[Holding, ...] = ()
    base: str | None = None

    def __post_init__(self) -> None:
        if self.measure not in MEASURES:
            raise DataError(
                f"A position is an 'amount', a 'weight' or a 'quantity', not {self.measure!r}."
            )
        for name, size in self.sizes.items():
            _require_size(name, size)
        if not any(self.sizes.values()):
            raise DataError("There are no positions. Give at least one asset a size other than zero.")
        if len(self.sizes) > MAX_POSITIONS:
            raise DataError(
                f"There are {len(self.sizes):,} positions, and the limit is {MAX_POSITIONS:,}. Group "
                "the smallest under an index that stands for them."
            )

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.remarks

    @property
    def warnings(self) -> tuple[Note, ...]:
        return tuple(note for note in self.remarks if note.serious)

    @property
    def listing(self) -> tuple[Holding, ...]:
        """The ``holdings``. Sizes that came with no sheet are securities, under Yahoo's symbols."""
        return self.holdings or tuple(
            Holding(name, name, "security", size, self.currencies.get(name), asset=name)
            for name, size in self.sizes.items()
        )

    @property
    def symbols(self) -> dict[str, str | None]:
        """Yahoo's symbol for each of the ``sizes``, or None where it cannot be known."""
        found = {row.asset: row.symbol for row in self.holdings}
        return {name: found.get(name, name) for name in self.sizes}

    @property
    def rows(self) -> pd.DataFrame:
        """Each holding's name, symbol, kind, size and currency, then the sheet's other columns."""
        own = ["name", "symbol", "kind", "size", "currency"]
        table = pd.DataFrame(
            [[getattr(row, name) for name in own] for row in self.listing], None, own, object
        )
        others = pd.DataFrame([dict(row.details) for row in self.listing], table.index)
        others = others.rename(columns={name: f"{name} (sheet)" for name in own})
        return pd.concat([table.astype({"size": float}), others], axis=1)


def netted(
    rows: Iterable[tuple[Any, Any]],
    measure: str = "amount",
    currencies: Mapping[str, str] | None = None,
    remarks: Iterable[Note] = (),
) -> Positions:
    """Positions from rows of a name and a size. Rows of one name, in any case, are added up."""
    spelling: dict[str, str] = {}
    parts: dict[str, list[float]] = {}
    for given, size in rows:
        name = str(given).strip()
        _require_size(name, size)
        parts.setdefault(spelling.setdefault(name.casefold(), name), []).append(float(size))
    sizes = {name: math.fsum(found) for name, found in parts.items()}
    notes = list(remarks)
    if twice := [quoted(name) for name, found in parts.items() if len(found) > 1]:
        notes.append(Note("netted", f"Listed more than once, and added up: {listed(twice)}."))
    if flat := [quoted(name) for name, size in sizes.items() if not size]:
        text = f"Left out for a size of zero, which carries no risk: {listed(flat)}."
        notes.append(Note("zero-size", text))
    held = {name: size for name, size in sizes.items() if size}
    return Positions(held, measure, dict(currencies or {}), tuple(notes))


def from_holdings(
    holdings: Iterable[Holding], measure: str, remarks: Iterable[Note] = (), base: str | None = None
) -> Positions:
    """Positions whose ``sizes`` are the securities and bonds, with the rows of each added up.

    An asset's key is its name, or its symbol where one name stands for several listings.
    """
    rows = [replace(row, name=str(row.name).strip(), asset=None) for row in holdings]
    listings: dict[str, set[str | None]] = {}
    for row in rows:
        _require_size(row.name, row.size)
        if row.kind not in KINDS:
            raise DataError(
                f"{quoted(row.name)} is of the kind {quoted(row.kind)}. Give {listed(KINDS, 6, 'or')}."
            )
        if row.kind in PRICED:
            listings.setdefault(row.name.casefold(), set()).add(row.symbol)
    if rows and not listings:
        raise DataError(
            "There are no positions but cash or derivatives. Give at least one security or bond."
        )
    spelling: dict[str, str] = {}
    for i, row in enumerate(rows):
        if row.kind in PRICED:
            key = row.name
            if len(listings[key.casefold()]) > 1:
                key = row.symbol or f"{row.name} (no symbol)"
            rows[i] = replace(row, asset=spelling.setdefault(key.casefold(), key))
    currencies = {row.asset: row.currency for row in rows if row.asset and row.currency}
    sizes = ((row.asset, row.size) for row in rows if row.asset is not None)
    net = netted(sizes, measure, currencies, remarks)
    kept = (row if row.asset in net.sizes else replace(row, asset=None) for row in rows)
    return replace(net, holdings=tuple(kept), base=base)


def as_positions(positions: Any) -> Positions:
    if isinstance(positions, Positions):
        return positions
    if not isinstance(positions, Mapping | pd.Series):
        raise DataError(
            'Give the positions as amounts by name, such as {"AAPL": 400_000, "TLT": -150_000}. To '
            "read them from a file, use read_positions."
        )
    return netted(positions.items())


def _require_size(name: str, size: Any) -> None:
    if isinstance(size, bool) or not isinstance(size, Real) or not abs(float(size)) < _LARGEST:
        raise DataError(
            f"The position in {quoted(name)} is {quoted(size)}. Give a number, negative for a short."
        )
