"""Foreign currencies' worth in the base: on the last day, and from day to day."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from ...basics.notes import DOUBT, FAULT, REMARK, Note
from ...basics.phrases import count, listed, quoted
from ...dar.series import FEWEST_RETURNS
from ...market.frequency import INTRADAY, frequency_of, label
from ...market.rates import Rates, with_own
from ...market.symbols import CURRENCIES, MINOR_UNITS

_HOLIDAY = pd.Timedelta(days=5)  # A rate that is no older stands for the day's own.
_TOO_OLD = pd.Timedelta(days=31)  # The change since an older rate is not one day's move.


def base_code(base: Any) -> str | None:
    if base is None:
        return None
    code = base.strip() if isinstance(base, str) else ""
    if not (len(code) == 3 and code.isascii() and code.isalpha()) or code in MINOR_UNITS:
        raise DataError(f"The base is {quoted(base)}. Give a currency's code, such as EUR, USD or GBP.")
    return code.upper()


class Converter:
    """It asks for rates only when some currency differs from the base. With no base, none does."""

    def __init__(
        self, base: str | None, own: pd.DataFrame | None, ecb: Callable[[], Rates], last_day: Any
    ) -> None:
        """``last_day`` is that of the prices, or None if there are none."""
        self.base, self._own, self._ecb, self.last_day = base, own, ecb, last_day
        self.official: Rates | None = None
        self._worths: dict[str, pd.Series] = {}
        self._lasts: dict[str, float | None] = {}

    @cached_property
    def rates(self) -> Rates:
        if self.last_day is not None and not isinstance(self.last_day, pd.Timestamp):
            raise DataError("The prices have no dates, so no exchange rate fits them. Add their dates.")
        self.official = self._ecb()
        rates = self.official if self._own is None else with_own(self.official, self._own)
        if self.base not in rates.table and self.base not in CURRENCIES:
            raise DataError(
                f"There are no exchange rates for the base, {self.base}. Check its code, or give a "
                f"file of rates with a column EUR{self.base} or USD{self.base}."
            )
        return rates

    def is_foreign(self, code: str) -> bool:
        return bool(self.base and code and code != self.base)

    def worth(self, code: str) -> pd.Series:
        """The base's money in one unit, on each day that has a rate."""
        if code not in self._worths:
            both = self.rates.table.reindex(columns=[self.base, code])
            self._worths[code] = (both[self.base] / both[code]).dropna()
        return self._worths[code]

    def last(self, code: str) -> float | None:
        """The same on the prices' last day. None if there are too few rates until then."""
        if not self.is_foreign(code):
            return 1.0
        if code not in self._lasts:
            known = self.worth(code).loc[: self.last_day]
            self._lasts[code] = float(known.iloc[-1]) if len(known) > FEWEST_RETURNS else None
        return self._lasts[code]

    def levels(self, codes: Iterable[str]) -> pd.DataFrame:
        return pd.DataFrame({code: self.worth(code) for code in codes}).sort_index()

    def first_day(self, codes: Iterable[str]) -> tuple[pd.Timestamp, str]:
        """The day from which all have rates, and the currency whose rates begin then."""
        return max((self.worth(code).index[0], code) for code in codes)

    def moves(
        self, holders: Mapping[str, Sequence[str]], days: pd.Index
    ) -> tuple[pd.DataFrame, list[Note]]:
        """Each currency's return from each of these days to the next, and the notes on missing rates.

        ``holders`` has the keys of the positions that are exposed to each currency.
        """
        moves, notes = {}, []
        for code, keys in holders.items():
            if frequency_of(days) == INTRADAY:
                raise DataError(
                    "Exchange rates are daily, and these prices are not. Give daily closes."
                )
            worth = self.worth(code)
            latest = worth.index.searchsorted(days, side="right") - 1
            levels, ages = worth.to_numpy()[latest], days - worth.index[latest]
            moves[code] = np.where(ages[:-1] > _TOO_OLD, 0.0, levels[1:] / levels[:-1] - 1.0)
            notes += self._missing(code, days, ages, keys)
        return pd.DataFrame(moves, days[1:]), notes

    def _missing(
        self, code: str, days: pd.Index, ages: pd.TimedeltaIndex, keys: Sequence[str]
    ) -> list[Note]:
        pair, stale = f"{code} against {self.base}", ages > _HOLIDAY
        if stale.any():
            text = (
                f"There is no rate for {pair} on {count(int(stale.sum()), 'day')} between "
                f"{label(days[stale][0])} and {label(days[stale][-1])}. The VaR misses the currency's "
                "moves on those days. Give a file of rates that has them."
            )
            weight = FAULT if stale[-1] or stale.mean() > 0.05 else DOUBT
            return [Note("rates-missing", text, weight, positions=keys)]
        if ages[-1] > pd.Timedelta(0):
            text = f"The last rate for {pair} is that of {label(days[-1] - ages[-1])}."
            return [Note("rates-carried", text, REMARK, positions=keys)]
        return []

    def notes(self, codes: Iterable[str]) -> list[Note]:
        if not (codes := list(codes)):
            return list(self.rates.notes) if self.official else []
        text = (
            f"Amounts are in {self.base}, and the figures include the moves of {listed(codes, 8)} "
            f"against it, from {self.rates.source}."
        )
        return [Note("base", text), *self.rates.notes]
