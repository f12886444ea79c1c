"""Which series of some prices a position's name stands for."""

import difflib
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from ...basics.errors import DataError
from ...basics.phrases import quoted
from ...market.exchanges import MARKETS
from ...market.symbols import without_marks

NO_SERIES = "The prices have no series of that name."
# Yahoo's symbols of indices and yields, and what a file of prices may call them.
OTHER_NAMES = {
    "^GSPC": ("SPX", "GSPC", "S&P 500", "SP500", "ES=F"),
    "^NDX": ("NDX", "NQ=F"),
    "^RUT": ("RUT", "RTY=F"),
    "^DJI": ("DJI", "YM=F"),
    "^STOXX50E": ("SX5E", "STOXX50E"),
    "^GDAXI": ("DAX", "GDAXI"),
    "^FCHI": ("CAC", "FCHI"),
    "^FTSE": ("FTSE", "UKX"),
    "^SSMI": ("SSMI",),
    "^N225": ("N225", "NKY"),
    "^HSI": ("HSI",),
    "^AXJO": ("AXJO",),
    "^IRX": ("DGS3MO",),
    "^FVX": ("DGS5",),
    "^TNX": ("DGS10",),
    "^TYX": ("DGS30",),
}

_SYMBOLS = {name: symbol for symbol, names in OTHER_NAMES.items() for name in names if "=" not in name}
_CLASS_MARK = re.compile(r"[./ -]+")
_MOST_SLIPS = 8  # Among more names that are missing, one that is like a label is seldom a slip.


class Labels:
    """The labels of some prices. Each look-up takes the same time however many there are."""

    def __init__(self, labels: Iterable[Any], wanted: Mapping[str, str | None]) -> None:
        """``wanted`` are all the names that will be looked for, with their symbols."""
        self._by_spelling: list[dict[str, list[Any]]] = [{} for _ in _spellings("")]
        for label in labels:
            for known, spelling in zip(self._by_spelling, _spellings(str(label)), strict=True):
                known.setdefault(spelling, []).append(label)
        taken = {_spellings(text)[-1] for pair in wanted.items() for text in candidates(*pair)}
        self._spare = {key: fits[0] for key, fits in self._by_spelling[-1].items() if key not in taken}
        self._wanted = wanted

    def find(self, name: str, symbol: str | None = None) -> Any | None:
        """The label that is the name or the symbol, or else the only one that is spelt like either."""
        wanted = [_spellings(text) for text in candidates(name, symbol)]
        for step, known in enumerate(self._by_spelling):
            for spellings in wanted:
                if len(fits := known.get(spellings[step], [])) > 1:
                    raise DataError(
                        f"The prices hold {quoted(name)} more than once. Keep one series of each."
                    )
                if fits:
                    return fits[0]
        return None

    def lacks(self, name: str, reason: str = NO_SERIES) -> str:
        """The reason, with the likely one of the labels that nobody wants."""
        if self._few_are_missing:
            for close in difflib.get_close_matches(_spellings(name)[-1][:80], self._spare, 1, 0.7):
                return f"{reason} Did you mean {quoted(self._spare[close])}?"
        return reason

    @cached_property
    def _few_are_missing(self) -> bool:
        known = self._by_spelling[-1]
        found = sum(
            any(_spellings(text)[-1] in known for text in candidates(*pair))
            for pair in self._wanted.items()
        )
        return len(self._wanted) - found <= _MOST_SLIPS


def proxy_symbol(name: str) -> str:
    """Yahoo's symbol for a proxy, which may be an index or a yield under its everyday name."""
    return _SYMBOLS.get(name.upper(), name)


def is_without_exchange(symbol: str | None, label: Any, own_name: Any) -> bool:
    """Whether prices go only by the symbol's bare ticker, as BA for BA.L, and so may be another's.

    A series may have the sheet's name as its ``label``, and yet the symbol in its ``own_name``.
    """
    ticker, _, suffix = (symbol or "").rpartition(".")
    if not ticker or suffix not in MARKETS:
        return False
    label, own_name, ticker, symbol = (
        _spellings(str(text))[-1] for text in (label, own_name, ticker, symbol)
    )
    return bool(label.strip("-") == ticker and not own_name.startswith(symbol))


def candidates(name: str, symbol: str | None) -> list[str]:
    """The name comes first, unless the symbol adds its exchange: MRK.DE is not the American MRK."""
    others = OTHER_NAMES.get(symbol or name, ())
    if symbol is None or symbol == name:
        return [name, *others]
    with_exchange = symbol.casefold().startswith(f"{name.casefold()}.")
    return [symbol, name] if with_exchange else [name, symbol, *others]


def _spellings(text: str) -> tuple[str, str, str]:
    """As it is; in any case; and with any mark before a class of shares, and none of a footnote."""
    folded = text.strip().casefold()
    return text, folded, _CLASS_MARK.sub("-", without_marks(folded))
