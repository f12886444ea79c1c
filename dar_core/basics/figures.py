"""Amounts and shares as a reader sees them."""

import math


def percent(value: float, digits: int = 2) -> str:
    return f"{value:z,.{digits}%}".replace("-", "−")


def amount(value: float, decimals: int = 0) -> str:
    return f"{value:z,.{decimals}f}".replace("-", "−")


def decimals_for(size: float) -> int:
    """The decimals that show an amount of this size to at least three digits."""
    return max(2 - math.floor(math.log10(size)), 0) if size > 0 else 2
