"""From the ways in which people head a rate to one: "XXXYYY", the units of YYY for one XXX."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import Note
from ...basics.phrases import listed, quoted
from ..symbols import MINOR_UNITS
from ..yahoo import fx

# ISO 4217, with the offshore yuan, and the dead currencies that a long history may hold.
_CODES = """AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP
BYN BZD CAD CDF CHF CLF CLP CNH CNY COP CRC CUP CVE CYP CZK DJF DKK DOP DZD EEK EGP ERN ETB EUR FJD FKP
GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF
KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LTL LVL LYD MAD MDL MGA MKD MMK MNT MOP MRU MTL MUR MVR MWK MXN
MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR ROL RON RSD RUB RWF SAR SBD SCR SDG
SEK SGD SHP SIT SKK SLE SLL SOS SRD SSP STN SVC SYP SZL THB TJS TMT TND TOP TRL TRY TTD TWD TZS UAH UGX
USD UYU UZS VEF VES VND VUV WST XAF XAG XAU XCD XCG XDR XOF XPD XPF XPT YER ZAR ZMW ZWG ZWL"""
CODES = frozenset(_CODES.split())
HOW_TO_HEAD = "Head each column with a pair, such as EURUSD for dollars per euro, or with a code."

_FORMS = (
    r"(?P<one>[A-Z]{3})[ /._-]?(?P<other>[A-Z]{3})(=X|(?: \w{3,4})? CURNCY)?",
    r"(?P<other>[A-Z]{3}) PER (?P<one>[A-Z]{3})",
)


def pair_in(header: object, base: str | None = "EUR") -> str | None:
    """The pair that a header names. A bare code is in units per ``base``, or else names none."""
    text = " ".join(str(header).split())
    if any(unit in text for unit in MINOR_UNITS if not unit.isupper()):
        return None  # In capitals, pence would pass for pounds.
    text = text.upper()
    one, other = base, text
    if re.fullmatch(r"[A-Z]{3}=X", text):
        one, other = "USD", text[:3]
    for form in _FORMS:
        if found := re.fullmatch(form, text):
            one, other = found["one"], found["other"]
    return f"{one}{other}" if {one, other} <= CODES else None


def as_pairs(
    columns: Iterable[tuple[object, pd.Series]], base: str = "EUR"
) -> tuple[pd.DataFrame, list[Note]]:
    """One table of these headers' rates, with a row for each day. Yahoo's are lined up."""
    pairs: dict[str, pd.Series] = {}
    late = []
    for header, given in columns:
        if (pair := pair_in(header, base)) is None:
            raise DataError(f"The rates' column {quoted(header)} names no currency. {HOW_TO_HEAD}")
        rates = _daily(header, given)
        if rates.empty or not _is_rate(header, pair, rates):
            continue
        if pair in pairs or pair[3:] + pair[:3] in pairs:
            raise DataError(f"The rates hold {pair[:3]} against {pair[3:]} twice. Keep one column.")
        if fx.is_fx(str(header)) and rates.index[-1] >= fx.LATE_FROM:
            rates = fx.lined_up(rates)
            late.append(quoted(header))
        pairs[pair] = rates
    if not pairs:
        raise DataError(f"No exchange rates were found. {HOW_TO_HEAD}")
    text = (
        f"Yahoo's closes of {listed(late)} are quotes from the start of their day, so those since "
        f"{fx.LATE_FROM:%B %Y} were moved to the weekday before."
    )
    table = pd.concat(pairs, axis=1, sort=True).rename_axis("date")
    return table, [Note("fx-lined-up", text)] if late else []


def _daily(header: object, given: pd.Series) -> pd.Series:
    """The last rate of each day."""
    try:
        if given.index.inferred_type not in ("datetime64", "datetime", "date", "string"):
            raise ValueError
        times = pd.to_datetime(given.index, format="ISO8601").tz_localize(None).as_unit("us")
    except (TypeError, ValueError):
        raise DataError("The rates have no dates. Give them an index of days, as YYYY-MM-DD.") from None
    try:
        rates = given.astype(float).set_axis(times).dropna().sort_index(kind="stable")
    except (TypeError, ValueError):
        raise DataError(f"The rates' column {quoted(header)} holds text. Give numbers.") from None
    rates = rates[rates.index.notna()]
    if len(bad := rates[(rates <= 0) | np.isinf(rates)]):
        raise DataError(
            f"The rate {quoted(header)} is {bad.iloc[0]:g} on {bad.index[0]:%Y-%m-%d}. Give rates, not "
            "their changes, and leave a day without one empty."
        )
    return rates.groupby(rates.index.normalize()).last()


def _is_rate(header: object, pair: str, rates: pd.Series) -> bool:
    """The base's own column is no rate, but it shows whether the base is the right one."""
    ones = bool((rates == 1).all())
    if pair[:3] == pair[3:] and not ones:
        raise DataError(
            f"The column {quoted(header)} is not 1, so the rates are not in units per {pair[:3]}. Give "
            "their base, or head each column with a pair, such as USDJPY for yen per dollar."
        )
    if (
        ones
        and pair[:3] != pair[3:]
        and pair[3:] in ("USD", "EUR", "GBP")
        and not pair_in(header, None)
    ):
        raise DataError(
            f"The column {quoted(header)} is always 1, so the rates are not in units per {pair[:3]}. "
            f"Give {pair[3:]} as their base, or head each column with a pair."
        )
    return pair[:3] != pair[3:]
