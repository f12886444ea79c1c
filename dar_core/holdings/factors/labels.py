"""Which series of some prices a position's name stands for."""

import difflib
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...basics.errors import DataError
from ...basics.phrases import quoted
from ..instruments.contracts import OTHER_NAMES

NO_SERIES = "The prices have no series of that name."

_CLASS_MARK = re.compile(r"[./ -]+")
_GUESS = " Did you mean "
_MOST_COMPARISONS = 50_000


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
        """The reason, with the likely one of the labels that nobody wants, for the first such names."""
        known = self._spare
        self._comparisons_left -= len(known)
        if self._comparisons_left >= 0:
            for close in difflib.get_close_matches(_spellings(name)[-1][:80], known, 1, 0.7):
                return f"{reason}{_GUESS}{quoted(known[close])}?"
        return reason


def without_guess(reason: str) -> str:
    return reason.partition(_GUESS)[0]


def candidates(name: str, symbol: str | None) -> list[str]:
    """The name comes first, unless the symbol adds its exchange: MRK.DE is not the American MRK."""
    others = OTHER_NAMES.get(symbol or name, ())
    if symbol is None or symbol == name:
        return [name, *others]
    with_exchange = symbol.casefold().startswith(f"{name.casefold()}.")
    return [symbol, name] if with_exchange else [name, symbol, *others]


def _spellings(text: str) -> tuple[str, str, str]:
    """As it is; in any case; and with any mark before a class of shares."""
    folded = text.strip().casefold()
    return text, folded, _CLASS_MARK.sub("-", folded)
