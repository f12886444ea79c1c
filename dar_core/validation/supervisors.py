"""The supervisors' counts of one-day exceptions in the last 250 days.

Meeting them does not make a model compliant: each regime asks for much else.
"""

from typing import Any, NamedTuple

import pandas as pd

from .basel import DAYS, LEVEL

_FRTB_LIMITS = {0.01: 12, 0.025: 30}  # Basel MAR32.19.
_FRTB_MULTIPLIERS = (1.5, 1.5, 1.5, 1.5, 1.5, 1.7, 1.76, 1.83, 1.88, 1.92, 2.0)  # MAR32.9.
UCITS_LIMIT = 4  # CESR/10-788, box 18.


class Rule(NamedTuple):
    """One rule's count, from the day ``first`` to the day ``last``.

    ``missing`` is how many of its ``exceptions`` are days without figures. ``outcome`` names the P&L
    that they are counted on. Where there are two, the other's name and counts stand beside it.
    """

    name: str
    level: float
    days: int
    exceptions: int
    missing: int
    limit: int
    within_limit: bool
    multiplier: float | None
    first: Any
    last: Any
    outcome: str
    other_outcome: str | None = None
    other_exceptions: int | None = None
    other_missing: int | None = None


def supervisory_rules(marks: dict[float, pd.Series], outcome: str) -> list[Rule]:
    """``marks`` has each level's days: 1 for an exception, 0 for none, and NaN for a missing day.

    FRTB counts a missing day as an exception.
    """

    def rule(name: str, level: float, limit: int, counts_gaps: bool) -> Rule:
        last = marks[level].iloc[-DAYS:]
        gaps = int(last.isna().sum()) if counts_gaps else 0
        found = int(last.sum()) + gaps
        days = last.index[0], last.index[-1]
        return Rule(name, level, len(last), found, gaps, limit, found <= limit, None, *days, outcome)

    rules = [rule("FRTB desk", at, limit, True) for at, limit in _FRTB_LIMITS.items() if at in marks]
    if LEVEL in marks:
        bank = rule("FRTB multiplier", LEVEL, 4, True)
        rules.append(bank._replace(multiplier=_FRTB_MULTIPLIERS[min(bank.exceptions, 10)]))
        rules.append(rule("UCITS", LEVEL, UCITS_LIMIT, False))
    return rules


def on_both_outcomes(own: list[Rule], others: list[Rule]) -> list[Rule]:
    """Of actual and hypothetical P&L, FRTB takes the greater count (MAR32.5). UCITS keeps its own."""
    beside, joined = {(rule.name, rule.level): rule for rule in others}, []
    for rule in own:
        if other := beside.get((rule.name, rule.level)):
            if rule.name != "UCITS" and other.exceptions > rule.exceptions:
                rule, other = other, rule
            rule = rule._replace(
                other_outcome=other.outcome,
                other_exceptions=other.exceptions,
                other_missing=other.missing,
            )
        joined.append(rule)
    return joined
