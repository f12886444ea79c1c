"""Which series of some prices a position's name stands for."""

import difflib
import re
from collections.abc import Iterable
from typing import Any

from ..basics.errors import DataError
from ..basics.phrases import quoted

NO_SERIES = "The prices have no series of that name."

_CLASS_MARK = re.compile(r"[./ -]+")
_MOST_COMPARISONS = 50_000


class Labels:
    """The labels of some prices. Each look-up takes the same time however many there are."""

    def __init__(self, labels: Iterable[Any]) -> None:
        self._by_spelling: list[dict[str, list[Any]]] = [{} for _ in _spellings("")]
        for label in labels:
            for known, spelling in zip(self._by_spelling, _spellings(str(label)), strict=True):
                known.setdefault(spelling, []).append(label)
        self._comparisons_left = _MOST_COMPARISONS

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
        """The reason, with the likely label. After many such names, no more are looked for."""
        known = self._by_spelling[-1]
        self._comparisons_left -= len(known)
        if self._comparisons_left >= 0:
            for close in difflib.get_close_matches(_spellings(name)[-1][:80], known, 1, 0.7):
                return f"{reason} Did you mean {quoted(known[close][0])}?"
        return reason


def candidates(name: str, symbol: str | None) -> list[str]:
    """The name comes first, unless the symbol adds its exchange: MRK.DE is not the American MRK."""
    if symbol is None or symbol == name:
        return [name]
    return [symbol, name] if symbol.casefold().startswith(f"{name.casefold()}.") else [name, symbol]


def _spellings(text: str) -> tuple[str, str, str]:
    """As it is; in any case; and with any mark before a class of shares."""
    folded = text.strip().casefold()
    return text, folded, _CLASS_MARK.sub("-", folded)
