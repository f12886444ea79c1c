"""What a supervisor's count leads to."""

import pandas as pd

from dar_core.basics.phrases import quoted
from dar_core.validation.basel import DAYS

from .formats import day

_NOTE = (
    "The limits are set for 250 days. FRTB counts a day without figures as an exception. Meeting a "
    "limit does not make a model compliant: each regime asks for much else."
)
_BEYOND = {"FRTB desk": "the desk loses its internal model", "UCITS": "report to senior management"}


def rules_note(rules: pd.DataFrame) -> str:
    """The days counted, and how."""
    parts = [f"Counted from {day(rules['first'].min())} to {day(rules['last'].max())}."]
    if rules["other_outcome"].notna().any():
        parts.append("Of the two P&Ls, FRTB takes the greater count, and UCITS the one tested.")
    return " ".join([*parts, _NOTE])


def both_counts(rule: pd.Series) -> str:
    """The count on each P&L, or an empty text where there is only one."""
    if pd.isna(rule["other_outcome"]):
        return ""
    own = _count_on(rule["outcome"], rule["exceptions"], rule["missing"])
    return f"{own}, {_count_on(rule['other_outcome'], rule['other_exceptions'], rule['other_missing'])}"


def _count_on(outcome: str, exceptions: float, missing: float) -> str:
    gaps = f" ({missing:.0f} of them missing days)" if missing else ""
    return f"{exceptions:.0f} on {quoted(outcome)}{gaps}"


def rule_result(rule: pd.Series) -> tuple[str, str]:
    """A word, and what follows from it."""
    word = "Within" if rule["within_limit"] else "Over"
    if rule["within_limit"] and rule["days"] < DAYS:
        return "Too few", f"within it so far, on {rule['days']} of {DAYS} days"
    if pd.notna(rule["multiplier"]):
        return word, f"multiplier {rule['multiplier']:.2f}"
    return word, "" if rule["within_limit"] else _BEYOND[rule["name"]]
