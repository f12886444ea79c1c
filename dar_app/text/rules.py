"""What a supervisor's count leads to."""

import pandas as pd

RULES_NOTE = (
    "The limits are set for 250 days. FRTB counts a day without figures as an exception. Meeting a "
    "limit does not make a model compliant: each regime asks for much else."
)
_BEYOND = {"FRTB desk": "the desk loses its internal model", "UCITS": "report to senior management"}


def rule_result(rule: pd.Series) -> tuple[str, str]:
    """A word, and what follows from it."""
    word = "Within" if rule["within_limit"] else "Over"
    if pd.notna(rule["multiplier"]):
        return word, f"multiplier {rule['multiplier']:.2f}"
    return word, "" if rule["within_limit"] else _BEYOND[rule["name"]]
