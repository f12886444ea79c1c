"""A user's own rates, laid over the ECB's."""

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, REMARK, Note, as_notes, weightiest_first
from ...basics.phrases import count, listed
from . import checks
from .euro import with_fixed_rates
from .pairs import as_pairs
from .table import Rates

_HOLIDAY = pd.Timedelta(days=5)  # From the last rate before Easter to the first after it.


def with_own(rates: Rates, own: pd.DataFrame) -> Rates:
    """``rates``, with ``own`` in their place on the days that those span.

    The columns of ``own`` are pairs, such as USDJPY for yen per dollar, or codes, in units per euro.
    A pair without the euro is crossed through one of its currencies. One that is upside down or in
    another unit than the ECB's raises `DataError`.
    """
    if not isinstance(own, pd.DataFrame):
        raise DataError(
            f"The rates must be a DataFrame, not a {type(own).__name__}. dc.read_rates reads a file."
        )
    pairs, notes = as_pairs(own.items())
    notes += as_notes(own.attrs.get("notes", ()))
    ecb = rates.table.reindex(rates.table.index.union(pairs.index)).assign(EUR=1.0)
    table, waiting = ecb.copy(), list(pairs)
    settled, changed = {"EUR"}, []
    while waiting:
        pair = next((pair for pair in waiting if {pair[:3], pair[3:]} & settled), None)
        if pair is None:
            settled.add(_anchor(pairs[waiting], ecb))
            continue
        waiting.remove(pair)
        given = pairs[pair].reindex(table.index)
        known, code = (pair[:3], pair[3:]) if pair[:3] in settled else (pair[3:], pair[:3])
        if code in settled:
            checks.against_ecb(given, _cross(table, pair))
            notes.append(Note("rates-unused", f"Your {pair} was not used: your other rates imply it."))
            continue
        settled.add(code)
        if np.allclose(given.dropna(), _cross(table, pair)[given.notna()], rtol=1e-12, atol=0):
            continue  # These are the ECB's own, handed back.
        per_euro = _per_euro(given, table[known], known)
        notes += _judged(given, code, per_euro, ecb, table[known])
        table[code] = per_euro.fillna(table[code]) if code in table else per_euro
        changed.append(code)
    table = table[table.drop(columns="EUR").notna().any(axis=1)].rename_axis("date")
    table = with_fixed_rates(table)  # The user's days may go beyond the ECB's.
    source = f"your own rates for {listed(changed)}, and otherwise {rates.source}"
    return Rates(table, source if changed else rates.source, weightiest_first([*rates.notes, *notes]))


def _anchor(pairs: pd.DataFrame, ecb: pd.DataFrame) -> str:
    """The currency that ties these pairs to the euro: the ECB has it on most of their days."""
    codes = [code for pair in pairs for code in (pair[:3], pair[3:]) if code in ecb]
    if not codes:
        raise DataError(
            f"Your {listed(list(pairs))} cannot be tied to the euro, since the ECB has none of these "
            "currencies. Add a column for one of them against EUR or USD."
        )
    days = pairs.dropna(how="all").index
    return max(codes, key=lambda code: (ecb.loc[days, code].count(), code == "USD", codes.count(code)))


def _cross(table: pd.DataFrame, pair: str) -> pd.Series:
    both = table.reindex(columns=[pair[:3], pair[3:]])
    return both[pair[3:]] / both[pair[:3]]


def _over_holidays(rates: pd.Series) -> pd.Series:
    """Short gaps hold the rate before them. Longer ones, and the days after the last rate, stay."""
    days = rates.index.to_series().where(rates.notna())
    return rates.ffill().where(days.bfill() - days.ffill() <= _HOLIDAY)


def _per_euro(given: pd.Series, anchor: pd.Series, known: str) -> pd.Series:
    """The pair's other currency in units per euro, where ``anchor`` is the ``known`` one's."""
    pair, rates = str(given.name), _over_holidays(given)
    per_euro = _over_holidays(anchor) * (rates if known == pair[:3] else 1 / rates)
    if per_euro.isna().all():
        raise DataError(
            f"Your {pair} cannot be tied to the euro, since there is no rate for {known} on its days. "
            f"Add a column EUR{known}."
        )
    return per_euro


def _judged(
    given: pd.Series, code: str, per_euro: pd.Series, ecb: pd.DataFrame, anchor: pd.Series
) -> list[Note]:
    pair = str(given.name)
    theirs = _cross(ecb.assign(**{str(anchor.name): anchor}), pair)
    notes = checks.against_ecb(given, theirs)
    if notes is None:
        notes = checks.by_size(given, code, per_euro)
    notes += checks.jumps(given, theirs)
    if untied := int((given.notna() & per_euro.isna()).sum()):
        text = (
            f"Your {pair} was left out on {count(untied, 'day')} with no rate for {anchor.name} "
            f"against the euro. A column EUR{anchor.name} would bring them in."
        )
        notes.append(Note("rates-untied", text))
    span = _over_holidays(given).loc[given.first_valid_index() : given.last_valid_index()]
    if len(gaps := span.index[span.isna()]):
        filled = bool(theirs[gaps].notna().all())
        text = f"Your {pair} has gaps of {count(len(gaps), 'day')} in all, from {gaps[0]:%Y-%m-%d}. "
        text += "The ECB's rates fill them." if filled else "Its daily moves there are unknown."
        sparse = len(gaps) > len(span) / 2  # Each lone rate would then stand out from the ECB's.
        notes.append(Note("rates-gaps", text, DOUBT if sparse or not filled else REMARK))
    return notes
