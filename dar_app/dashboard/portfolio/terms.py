"""What can be said of a position besides its name and size, as a cell or a link gives it."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from dar_core.basics.errors import DataError
from dar_core.basics.phrases import listed, quoted
from dar_core.holdings.factors.types import proxy_type
from dar_core.holdings.positions import KINDS
from dar_core.market.symbols import MINOR_UNITS
from dar_core.readers.cells.typed import typed_number

from .rows import Held


def _kind(text: str) -> str:
    if text not in KINDS:
        raise DataError(f"{quoted(text)} is no kind of position. Choose {listed(KINDS, 6, 'or')}.")
    return text


def _currency(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise DataError(f"{quoted(text)} is no currency. Give its three letters, such as EUR.")
    return text if text in MINOR_UNITS else text.upper()


def _number(text: str) -> float:
    """No duration or delta is in the thousands, so any mark is the decimal one."""
    return typed_number(text, "," if "," in text else ".", money=False)


_READERS: dict[str, Callable[[str], Any]] = {
    "symbol": str.upper,
    "kind": _kind,
    "currency": _currency,
    "proxy": str,
    "proxy_type": proxy_type,
    "duration": _number,
    "delta": _number,
    "multiplier": typed_number,
    "hedged": lambda text: text.lower() == "true",
}
_EMPTY = {"kind": "security", "hedged": False}


def read_term(field: str, cell: object) -> Any:
    text = "" if cell is None else str(cell).strip()
    return _READERS[field](text) if text else _EMPTY.get(field)


def link_texts(held: Held) -> Iterator[str]:
    """Such as ``ES:kind:future``."""
    for row in held.complete:
        for field, value in held.terms.get(row.identity, {}).items():
            yield f"{row.name}:{field}:{'' if value is None else value}"


def with_linked_terms(held: Held, texts: Iterable[str], refusals: list[str]) -> Held:
    rows = {row.name: row for row in held.complete}
    for text in texts:
        found = re.fullmatch(rf"(.*?):({'|'.join(_READERS)}):(.*)", text)
        try:
            if not found or found[1] not in rows:
                raise DataError(
                    "A term is a position's name, a column and a value, as in ES:kind:future."
                )
            held = held.with_terms(rows[found[1]], {found[2]: read_term(found[2], found[3])})
        except DataError as error:
            refusals.append(f"The link's value {quoted(text)} was not used. {error}")
    return held
