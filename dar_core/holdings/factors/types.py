"""Whether a series is a price or a yield, and in what unit a yield is given.

The user's word counts first, and then the series' name. No type is ever taken from how high a series
stands: a fund can cost 4, and a yield can be 23%.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.phrases import listed, quoted
from ...market.frequency import frequency_of
from .scenarios import FactorKind

PRICE, YIELD = "price", "yield"
PERCENT, BASIS_POINTS, DECIMALS = "percent", "basis points", "decimals"
PER_DECIMAL = {PERCENT: 100, BASIS_POINTS: 10_000, DECIMALS: 1}
PROXY_TYPES = (PRICE, YIELD, *(f"{YIELD} in {unit}" for unit in PER_DECIMAL))
"""What the column "Proxy type" may say."""

UNCONFIRMED = "yield, unconfirmed"
"""The type of a stored row's proxy that an earlier release took for a yield without asking."""

_UNIT_WORDS = {
    PERCENT: r"%|\b(PER ?CENT|PCT)\b",
    BASIS_POINTS: r"\b(BPS?|BASIS POINTS?)\b",
    DECIMALS: r"\bDECIMALS?\b",
}
_CODE_OF_A_YIELD = re.compile(r"\^(IRX|FVX|TNX|TYX)|DGS\d+(MO)?|([A-Z]{0,5}|[A-Z]{1,3} )\d\d?YR?")
_ENDS_IN_YIELD = re.compile(r"(?!HI(GH)?\W?YIELD)(\w+\W?)?(YIELD|(?<![A-X])YLD)")
_VENDORS_CODE = re.compile(r"(Y|GS|DTB|DFII|GDBR|GUKG|GJGB)\d+")
# A longer name is a yield's if it has one of the first words or a tenor, and no word but these.
_WORDS_FOR_A_YIELD = (
    "YIELD YIELDS YLD YTM RATE RATES RENDITE ZINS TAUX SWAP SOFR SONIA ESTR EURIBOR LIBOR"
)
_WORDS_BESIDE_THEM = """BUND GILT TREASURY GOVT GOVERNMENT CORP CORPORATE CREDIT BOND BENCHMARK SPOT
    ZERO REAL EURO GERMAN GERMANY JAPAN SWISS YEAR YEARS MONTH MONTHS PERCENT BASIS POINTS DECIMAL
    DECIMALS"""
_WORDS_FOR_A_FUND = {"ETF", "HI", "ACC", "NAV", "FUT", "TR"}
_TENOR = re.compile(r"(?<![\d-])\d\d? ?-?(Y|YR|YEAR|J|M|MO)\b")
# A yield's mean daily change, in percentage points. The range spans a factor of 100, as the units do.
_SMALLEST_STEP, _LARGEST_STEP = 0.0015, 0.15


class Need(NamedTuple):
    """A series that some position needs.

    Attributes
    ----------
    symbol
        Yahoo's, or None where it cannot be known.
    kind
        The kind of risk factor as which it is to be read.
    stated
        One of `PROXY_TYPES`, where the user has given one.
    is_held
        Whether it is a position's own prices.
    """

    symbol: str | None
    kind: FactorKind = "price"
    stated: str | None = None
    is_held: bool = False


def proxy_type(text: str) -> str:
    """Read a cell such as "Yield (bp)" as one of `PROXY_TYPES`, or raise `DataError`."""
    words = text.strip().upper()
    if unit := _unit_named(words):
        return f"{YIELD} in {unit}"
    if words in ("PRICE", "PRICES", "FUND", "INDEX"):
        return PRICE
    if words in ("YIELD", "RATE"):
        return YIELD
    offered = listed([quoted(name) for name in PROXY_TYPES], len(PROXY_TYPES), "or")
    raise DataError(f"{quoted(text)} is no Proxy type. Write {offered}.")


def names_a_yield(name: str) -> bool:
    """Whether the name alone makes a series a yield, as ^TNX, DGS10 and JP10Y do."""
    words = name.upper().replace("_", " ")
    return bool(_CODE_OF_A_YIELD.fullmatch(words) or _ENDS_IN_YIELD.fullmatch(words))


def confirms_a_yield(name: str) -> bool:
    """Whether the name bears out a Duration or a shock in basis points, as "EUR swap 7" does.

    Funds have names such as "Euro Yield Plus", so one word that we do not know is enough to ask.
    """
    text = name.upper().replace("_", " ")
    if names_a_yield(name) or _VENDORS_CODE.fullmatch(text):
        return True
    words, telling = set(re.findall(r"[^\W\d]+", text)), set(_WORDS_FOR_A_YIELD.split())
    unknown = {word for word in words - telling - set(_WORDS_BESIDE_THEM.split()) if len(word) > 3}
    return (
        bool(words & telling or _TENOR.search(text)) and not unknown and not words & _WORDS_FOR_A_FUND
    )


def may_be_a_price(name: str, levels: pd.Series) -> bool:
    """Whether nothing confirms that a series which is used as a yield is one."""
    return not confirms_a_yield(name) and bool((levels > 0).all())


def stated_unit(name: str, stated: str | None) -> str | None:
    """The unit of a yield by the user's word, or else by its name, as in "JP10Y (bp)"."""
    return _unit_named((stated or "").upper()) or _unit_named(name.upper().replace("_", " "))


def unit_by_moves(levels: pd.Series) -> str | None:
    """Percent or decimals, if only in that unit does the series move as yields do. Otherwise None."""
    steps = np.abs(np.diff(levels.to_numpy()))
    days = 252 / (frequency_of(levels.index).per_year or 252)
    step = steps[steps > 0].mean() / np.sqrt(days) if steps.any() else 0.0
    if step > _LARGEST_STEP:
        return None
    is_under_100_percent = levels.abs().max() < 1
    return DECIMALS if step < _SMALLEST_STEP and is_under_100_percent else PERCENT


def _unit_named(words: str) -> str | None:
    return next((unit for unit, form in _UNIT_WORDS.items() if re.search(form, words)), None)
