"""Shocks as people say them: "S&P 500 -20%, ten-year yield +100 bp, dollar -10%"."""

import math
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

from ...basics.errors import DataError
from ...basics.phrases import quoted
from ...market.symbols import CURRENCIES
from ..factors.labels import proxy_symbol

EXAMPLE = "S&P 500 -20%, ten-year yield +100 bp, dollar -10%"
MOST_SHOCKS = 30
_LONGEST = 2000
_UP = r"\+|\b(?:up|rises?|gains?|jumps?)\b"
_DOWN = r"[-−–]|\b(?:down|falls?|drops?|loses?)\b"
_MOVE = re.compile(
    rf"(?:(?P<up>{_UP})|(?P<down>{_DOWN})) ?(?:by )?(?P<size>\d+(?:\.\d+|,\d\d?)?|\.\d+) ?"
    r"(?:(?P<bp>(?:bps?|basis points?)\b)|%|per ?cent\b)",
    re.IGNORECASE,
)
_TITLE = re.compile(r"([^:%]+):(?: |$)")
_EVERYDAY = {
    "^GSPC": "s&p|s&p ?500|sp ?500",
    "^NDX": "nasdaq(?: ?100)?",
    "^DJI": "dow jones",
    "^RUT": "russell(?: ?2000)?",
    "^STOXX50E": "euro ?stoxx(?: ?50)?",
    "^FTSE": "ftse ?100",
    "^N225": "nikkei(?: ?225)?",
    "^HSI": "hang seng",
    "^VIX": "vix",
    "GC=F": "gold",
    "CL=F": "oil|crude(?: oil)?|wti",
    "BZ=F": "brent",
    "BTC-USD": "bitcoin",
    **{
        symbol: rf"(?:us )?(?:{term})(?: treasury)?(?: yields?| rates?)?"
        for symbol, term in {
            "^IRX": "(?:three|3)[- ]?month",
            "^FVX": "(?:five|5)[- ]?(?:year|yr?)",
            "^TNX": "(?:ten|10)[- ]?(?:year|yr?)",
            "^TYX": "(?:thirty|30)[- ]?(?:year|yr?)",
        }.items()
    },
}
_MONEY = {"dollar": "USD", "us dollar": "USD", "euro": "EUR", "pound": "GBP", "sterling": "GBP"}
_MONEY |= {"yen": "JPY", "franc": "CHF", "swiss franc": "CHF", "yuan": "CNY", "renminbi": "CNY"}


class Shock(NamedTuple):
    """``move`` is a price's simple return, or a yield's change as a decimal."""

    name: str
    move: float
    in_points: bool = False

    @property
    def symbol(self) -> str:
        """Yahoo's, where the name is an everyday one."""
        fits = (key for key, words in _EVERYDAY.items() if re.fullmatch(words, self.name.casefold()))
        return next(fits, proxy_symbol(self.name))

    @property
    def currency(self) -> str | None:
        code = self.name.upper()
        return _MONEY.get(self.name.casefold(), code if code in CURRENCIES else None)


class Scenario(NamedTuple):
    name: str
    shocks: tuple[Shock, ...]


def scenario(given: str | Mapping[Any, float]) -> Scenario:
    """From words, which may begin with a title and a colon, or from moves by name."""
    if isinstance(given, str):
        title, words = titled(" ".join(given.split()))
        name, shocks = title or words, _shocks_in(words)
    elif hasattr(given, "items"):
        name, shocks = "Shock", [_shock(*pair) for pair in given.items()]
    else:
        raise DataError(f'Give the shocks by name, such as {{"SPY": -0.2}}, or as in "{EXAMPLE}".')
    if not 0 < len(shocks) <= MOST_SHOCKS:
        raise DataError(f"A scenario takes 1 to {MOST_SHOCKS} shocks, such as {EXAMPLE}.")
    return Scenario(name, tuple(shocks))


def titled(text: str) -> tuple[str, str]:
    """The title before a colon, or "" if there is none, and the rest of the words."""
    found = _TITLE.match(text)
    if not found or _MOVE.match(text, found.end()):
        return "", text
    return found[1].strip(), text[found.end() :]


def _shocks_in(text: str) -> list[Shock]:
    if len(text) > _LONGEST:
        raise DataError(f"A scenario takes up to {_LONGEST:,} characters. Name fewer shocks.")
    shocks, at = [], 0
    for move in _MOVE.finditer(text):
        name = re.sub(r"^(?:and )?(?:the )?", "", text[at : move.start()].strip(" ,;:="), flags=re.I)
        if not name or re.search(r"[%;]|, |\d ?bps?\b", name):
            raise _not_understood(text[at : move.end()])
        size = float(move["size"].replace(",", ".")) / (10_000 if move["bp"] else 100)
        shocks.append(Shock(name, -size if move["down"] else size, bool(move["bp"])))
        at = move.end()
    if text[at:].strip(" ,;."):
        raise _not_understood(text[at:])
    return shocks


def _shock(name: Any, move: Any) -> Shock:
    if not isinstance(move, Real) or not math.isfinite(move):
        raise DataError(
            f"The shock to {quoted(name)} must be a number, such as -0.2 for a fall of 20%."
        )
    return Shock(str(name).strip(), float(move))


def _not_understood(text: str) -> DataError:
    return DataError(
        f"{quoted(text.strip(' ,;'))} was not understood. Give each shock a name, a sign, and % or bp, "
        f"as in {EXAMPLE}."
    )
