"""The supervisors' counts of one-day exceptions in the last 250 days.

Meeting them does not make a model compliant: each regime asks for much else.
"""

from typing import NamedTuple

import pandas as pd

from .basel import DAYS

_FRTB_LIMITS = {0.01: 12, 0.025: 30}  # Basel MAR32.19.
_FRTB_MULTIPLIERS = (1.5, 1.5, 1.5, 1.5, 1.5, 1.7, 1.76, 1.83, 1.88, 1.92, 2.0)  # MAR32.9.
_UCITS_LIMIT = 4  # CESR/10-788, box 18.


class Rule(NamedTuple):
    """One rule's count. ``missing`` is how many of its ``exceptions`` are days without figures."""

    name: str
    level: float
    days: int
    exceptions: int
    missing: int
    limit: int
    within_limit: bool
    multiplier: float | None = None


def supervisory_rules(hits: pd.DataFrame, missing: pd.Index) -> list[Rule]:
    """The rules for the levels that ``hits`` has. FRTB counts a ``missing`` day as an exception."""
    last = hits.astype(float)
    if len(missing):
        last = last.reindex(hits.index.union(missing))
    last = last.iloc[-DAYS:]
    gaps, rules = int(last.iloc[:, 0].isna().sum()), []

    def rule(name: str, level: float, limit: int, counted_gaps: int) -> Rule:
        exceptions = int(last[level].sum()) + counted_gaps
        return Rule(name, level, len(last), exceptions, counted_gaps, limit, exceptions <= limit)

    rules += [
        rule("FRTB desk", level, limit, gaps) for level, limit in _FRTB_LIMITS.items() if level in last
    ]
    if 0.01 in last:
        bank = rule("FRTB multiplier", 0.01, 4, gaps)
        rules.append(bank._replace(multiplier=_FRTB_MULTIPLIERS[min(bank.exceptions, 10)]))
        rules.append(rule("UCITS", 0.01, _UCITS_LIMIT, 0))
    return rules
