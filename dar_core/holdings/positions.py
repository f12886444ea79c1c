"""What is held: a size for each asset, as money, as a weight or as a quantity."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any

import pandas as pd

from ..basics.errors import DataError
from ..basics.notes import DOUBT, Note
from ..basics.phrases import listed, names, quoted
from .factors.labels import proxy_symbol
from .factors.scenarios import BY_DIFFERENCE
from .factors.types import PROXY_TYPES, UNCONFIRMED, Need
from .holding import Holding as Holding
from .instruments import INSTRUMENTS, NetHolding, instrument_for
from .instruments import KINDS as KINDS

MAX_POSITIONS = 5_000
MEASURES = ("amount", "weight", "quantity")
PRICED = ("security", "bond")
"""The kinds whose rows are added up by name into `Positions.sizes`."""

_LARGEST = 1e18
_DERIVATIVE = re.compile(r"(?i)\b(forwards?|fwd|ndf|swaps?|trs|cds|irs|cfds?|fx|hedge$)\b")
_ASSET = re.compile(r"(?i)\b(etf|ucits|fund|corp|inc|plc|ltd)\b")
_NUMBER = re.compile(r" \(\d+\)$")


class OnlyCash(DataError):
    """There is no risk to estimate, though nothing is wrong with the sheet."""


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
        if not any(self.sizes.values()) and not any(map(_may_carry_risk, self.holdings)):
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

    @cached_property
    def row_keys(self) -> tuple[str, ...]:
        """For each row of the `listing`, its key in a portfolio's ``amounts`` or ``left_out``.

        A row that carries no risk, such as cash in the base currency, is in neither.
        """
        return tuple(_keys_of(self.listing))

    @cached_property
    def lines(self) -> tuple[NetHolding, ...]:
        """The rows gathered into positions: the ``sizes``, and then the others."""
        groups: dict[str, list[Holding]] = {name: [] for name in self.sizes}
        types = self.proxy_types
        for key, row in zip(self.row_keys, self.listing, strict=True):
            stated = (
                row.currency or self.currencies.get(key),
                types.get(row.proxy or "", row.proxy_type),
            )
            if stated != (row.currency, row.proxy_type):
                row = replace(row, currency=stated[0], proxy_type=stated[1])
            groups.setdefault(key, []).append(row)
        for name, size in self.sizes.items():
            if not groups[name]:
                groups[name] = [
                    Holding(name, name, "security", size, self.currencies.get(name), asset=name)
                ]
        return tuple(_net(key, rows, self.sizes.get(key), self.base) for key, rows in groups.items())

    @cached_property
    def needs(self) -> dict[str, Need]:
        """Each series to look for, by name: the positions' own, and proxies, underlyings and yields."""
        needs = {
            held.own: Need(held.row.symbol, is_held=True)
            for held in self.lines
            if held.own and (not held.row.proxy or (self.measure == "quantity" and not held.row.price))
        }
        owned = {held.own for held in self.lines}
        for held in self.lines:
            if name := held.stand_in:
                need = needs.get(name, Need(None, is_held=name in owned))
                needs[name] = need._replace(
                    symbol=need.symbol or proxy_symbol(name),
                    kind="rate" if held.by_duration and name not in owned else need.kind,
                    stated=need.stated or held.row.proxy_type,
                )
            for kind, name in held.instrument.further_factors(held.row):
                needs.setdefault(name, Need(proxy_symbol(name), kind))
        return needs

    @property
    def series(self) -> dict[str, str | None]:
        """As `symbols`, for all the series that are needed."""
        return {name: need.symbol for name, need in self.needs.items()}

    @property
    def yields(self) -> set[str]:
        """Those of the `series` that are to be yields."""
        return {name for name, need in self.needs.items() if need.kind in BY_DIFFERENCE}

    def with_proxy_types(self, types: Mapping[str, str]) -> "Positions":
        """The same positions, with these types for those proxies that have no confirmed one."""
        stated = {row.proxy for row in self.holdings if row.proxy_type not in (None, UNCONFIRMED)}
        if not (types := {proxy: own for proxy, own in types.items() if proxy not in stated}):
            return self
        rows = (
            replace(row, proxy_type=types[row.proxy]) if row.proxy in types else row
            for row in self.holdings
        )
        return replace(self, holdings=tuple(rows))

    @property
    def proxy_types(self) -> dict[str, str]:
        """Those that are given, by proxy. What one row says of a proxy holds for all that have it."""
        types: dict[str, str] = {}
        for row in self.holdings:
            if (
                row.proxy
                and row.proxy_type
                and types.setdefault(row.proxy, row.proxy_type) != row.proxy_type
            ):
                raise DataError(
                    f"The Proxy type of {quoted(row.proxy)} is both {quoted(types[row.proxy])} and "
                    f"{quoted(row.proxy_type)}. Keep one."
                )
        return types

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
    rows: Iterable[tuple[Any, Any]], measure: str = "amount", remarks: Iterable[Note] = ()
) -> Positions:
    """Positions from rows of a name and a size. Rows of one name, in any case, are added up."""
    sizes, notes = added_up(rows)
    return Positions(sizes, measure, remarks=(*remarks, *notes))


def added_up(rows: Iterable[tuple[Any, Any]]) -> tuple[dict[str, float], list[Note]]:
    spelling: dict[str, str] = {}
    parts: dict[str, list[float]] = {}
    for given, size in rows:
        name = str(given).strip()
        _require_size(name, size)
        parts.setdefault(spelling.setdefault(name.casefold(), name), []).append(float(size))
    sizes = {name: math.fsum(found) for name, found in parts.items()}
    notes = []
    if twice := [name for name, found in parts.items() if len(found) > 1]:
        text = f"Listed more than once, and added up: {names(twice)}."
        notes.append(Note("netted", text, positions=twice))
    if flat := [name for name, size in sizes.items() if not size]:
        text = f"Left out for a size of zero, which carries no risk: {names(flat)}."
        notes.append(Note("zero-size", text, positions=flat))
    return {name: size for name, size in sizes.items() if size}, notes


def from_holdings(
    holdings: Iterable[Holding], measure: str, remarks: Iterable[Note] = (), base: str | None = None
) -> Positions:
    """Positions whose ``sizes`` are the securities and bonds, with the rows of each added up.

    An asset's key is its name, or its symbol where one name stands for several listings. Rows that
    differ in their hedge, proxy or duration stay apart.
    """
    rows = [replace(row, name=str(row.name).strip(), asset=None) for row in holdings]
    assumed = _on_assumed_notionals([row for row in rows if _seems_a_derivative(row)])
    rows = [replace(row, notional=row.size) if _seems_a_derivative(row) else row for row in rows]
    listings: dict[str, set[str | None]] = {}
    for row in rows:
        _require_size(row.name, row.size)
        if row.kind not in INSTRUMENTS:
            raise DataError(
                f"{quoted(row.name)} is of the kind {quoted(row.kind)}. Give {listed(KINDS, 6, 'or')}."
            )
        _require_terms(row)
        if row.kind in PRICED:
            listings.setdefault(row.name.casefold(), set()).add(row.symbol)
    if is_all_cash(rows, remarks := tuple(remarks)) and not any(map(_may_carry_risk, rows)):
        raise OnlyCash(
            "There are no positions but cash. Give at least one security, bond or future, or the "
            "cash's currency."
        )
    if rows and not listings and not any(map(_may_carry_risk, rows)):
        raise DataError(
            "There are no positions but cash or rows without a size. Give at least one security, "
            "bond or future, or the cash's currency."
        )
    spelling: dict[str, str] = {}
    treatments: dict[str, dict[Any, int]] = {}
    for i, row in enumerate(rows):
        if row.kind in PRICED:
            key = row.name
            if len(listings[key.casefold()]) > 1:
                key = row.symbol or f"{row.name} (no symbol)"
            seen = treatments.setdefault(key.casefold(), {})
            if number := seen.setdefault(row.treatment, len(seen)):
                key = f"{key} ({number + 1})"
            rows[i] = replace(row, asset=spelling.setdefault(key.casefold(), key))
    currencies = {row.asset: row.currency for row in rows if row.asset and row.currency}
    sizes, notes = added_up((row.asset, row.size) for row in rows if row.asset is not None)
    kept = (row if row.asset in sizes else replace(row, asset=None) for row in rows)
    return Positions(sizes, measure, currencies, (*remarks, *assumed, *notes), tuple(kept), base)


def is_all_cash(rows: Iterable[Holding], remarks: Iterable[Note]) -> bool:
    """Whether all else has a size of zero, and the sheet was read without a doubt."""
    held = [row for row in rows if row.size or row.kind not in PRICED]
    is_plain = all(instrument_for(row).is_cash and not row.proxy for row in held)
    return bool(held) and is_plain and not any(note.serious for note in remarks)


def as_positions(positions: Any) -> Positions:
    if isinstance(positions, Positions):
        return positions
    if not isinstance(positions, Mapping | pd.Series):
        raise DataError(
            'Give the positions as amounts by name, such as {"AAPL": 400_000, "TLT": -150_000}. To '
            "read them from a file, use read_positions."
        )
    return netted(positions.items())


def _seems_a_derivative(row: Holding) -> bool:
    """Of a row of the kind "other" whose size, beside a Proxy, may be its worth or its notional."""
    if row.kind != "other" or not row.proxy or row.notional is not None or _ASSET.search(row.name):
        return False
    return bool(_DERIVATIVE.search(row.name)) or (row.proxy.upper().endswith("=X") and row.size < 0)


def _on_assumed_notionals(rows: Sequence[Holding]) -> list[Note]:
    concerned = [row.name for row in rows]
    text = (
        f"Taken for a forward or a swap, whose size is a notional and no part of the NAV: "
        f"{names(concerned)}. To confirm that, add a Notional column. For an asset, write the Kind "
        "security."
    )
    return [Note("notional-assumed", text, DOUBT, positions=concerned)] if rows else []


def _may_carry_risk(row: Holding) -> bool:
    """Of a row that is not among the sizes."""
    return row.kind not in PRICED and instrument_for(row).may_carry_risk(row)


def _keys_of(rows: Sequence[Holding]) -> list[str]:
    """Each row's key. Rows that are not among the sizes share one only if their terms agree."""
    taken = {row.asset for row in rows if row.asset}
    terms = [None if row.asset else _terms(row) for row in rows]
    uses = Counter(term[:2] for term in set(terms) if term)
    keys: dict[tuple[object, ...], str] = {}
    repeats: Counter[str] = Counter()
    for row, term in zip(rows, terms, strict=True):
        if term and term not in keys:
            label = instrument_for(row).label(row)
            key = f"{row.name} ({label})" if row.name in taken or uses[term[:2]] > 1 else row.name
            while key in taken:
                repeats[row.name] += 1
                key = f"{row.name} ({label} {repeats[row.name] + 1})"
            taken.add(key)
            keys[term] = key
    return [keys[term] if term else str(row.asset) for row, term in zip(rows, terms, strict=True)]


def _terms(row: Holding) -> tuple[object, ...]:
    if row.kind in PRICED:  # These cancel, or they would be among the sizes.
        return (row.name.casefold(), "security", *row.treatment)
    price = row.price if row.delta is not None else None
    leverage = f"{row.notional / row.size:.9g}" if row.notional and row.size else None
    sizing = price, row.delta, row.multiplier, row.contract_size, row.size_currency, leverage
    return (
        row.name,
        row.kind,
        row.currency,
        *sizing,
        *row.treatment,
        *instrument_for(row).further_terms(row),
    )


def _net(key: str, rows: Sequence[Holding], size: float | None, base: str | None) -> NetHolding:
    """``size`` is that in `Positions.sizes`, if it is there. ``base`` is the sheet's."""
    row = next((row for row in reversed(rows) if row.price is not None), rows[-1])
    instrument = instrument_for(row)
    net = math.fsum(row.size for row in rows) if size is None else size
    gross = math.fsum(abs(row.size) for row in rows) if instrument.is_derivative else abs(net)
    own = None
    if size is not None and instrument.has_own_prices(row):
        # A security's rows that are treated apart have numbered keys, and the same prices.
        own = key if key.casefold() == row.name.casefold() else _NUMBER.sub("", key)
    return NetHolding(key, row.resized(net), gross, own, instrument.stand_in(row, base), instrument)


def _require_terms(row: Holding) -> None:
    if row.proxy_type not in (None, UNCONFIRMED, *PROXY_TYPES):
        offered = listed([quoted(name) for name in PROXY_TYPES], len(PROXY_TYPES), "or")
        raise DataError(
            f"The Proxy type of {quoted(row.name)} is {quoted(row.proxy_type)}. Give {offered}."
        )
    for term in ("duration", "delta", "multiplier", "notional"):
        value: Any = getattr(row, term)
        if value is not None and not (isinstance(value, Real) and abs(float(value)) < _LARGEST):
            raise DataError(
                f"The {term} of {quoted(row.name)} is {quoted(value)}. Give a number, or leave it out."
            )


def _require_size(name: str, size: Any) -> None:
    if isinstance(size, bool) or not isinstance(size, Real) or not abs(float(size)) < _LARGEST:
        raise DataError(
            f"The position in {quoted(name)} is {quoted(size)}. Give a number, negative for a short."
        )
