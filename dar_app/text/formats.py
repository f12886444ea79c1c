"""Numbers and names as a reader sees them."""

import math
import re

import pandas as pd

from dar_core.basics.phrases import count
from dar_core.market.frequency import label
from dar_core.risk.result import Backtest

day = label

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_PARAMETERS = {
    "constant": "Constant c",
    "phi": "Autoregression φ{sub}",
    "omega": "Base level ω",
    "alpha": "Variance response α{sub}",
    "gamma": "Leverage γ",
    "rise": "Response to a rise a₁",
    "fall": "Response to a fall a₂",
    "up": "Response to the high b₁",
    "down": "Response to the low b₂",
    "range": "Response to the range b₃",
    "slow": "Response to the slow mean b₄",
    "beta": "Persistence β",
    "nu": "Degrees of freedom ν",
    "lambda": "Skewness λ",
    "weight": "Component {n} weight",
    "mean": "Component {n} mean",
    "sd": "Component {n} sd",
}
# A short's returns are the asset's with their signs turned. These say what the asset did.
_OF_A_SHORT = {
    "gamma": "Extra response to a rise γ",
    "rise": "Response to a fall a₁",
    "fall": "Response to a rise a₂",
    "up": "Response to the low b₁",
    "down": "Response to the high b₂",
}


def significant(value: float, digits: int = 4) -> str:
    if not math.isfinite(value):
        return "n/a"
    if value and not 1e-3 <= abs(value) < 10**digits:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{mantissa}e{int(exponent)}".replace("-", "−")
    return (f"{value:#.{digits}g}".rstrip(".") if value else "0").replace("-", "−")


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters as they are."""
    return text[:1].upper() + text[1:]


def duration(seconds: float) -> str:
    return f"{math.ceil(seconds)} s" if seconds < 90 else f"{round(seconds / 60)} min"


def parameter_name(label: str, short: bool = False) -> str:
    name, number = re.findall(r"([a-z]+)(\d*)", label)[0]
    return (_PARAMETERS | _OF_A_SHORT if short else _PARAMETERS)[name].format(
        sub=number.translate(_SUBSCRIPTS), n=number
    )


def span(days: pd.Index) -> str:
    return f"{day(days[0])} to {day(days[-1])}"


def interval(run: Backtest, period: str) -> str:
    """How often a run refits."""
    if run.refit_every == 1 or not run.model.refits:
        return f"every {period}"
    return f"every {count(run.refit_every, period)}"


def schedule(run: Backtest, period: str) -> str:
    """How a run's windows move, and how often it refits."""
    if not run.model.estimates:
        updated = f"updated {interval(run, period)}"
        if run.window and run.window < (run.model.longest_window or 0):
            return f"window cut to {run.window}, {updated}"
        return updated
    window = f"rolling window of {run.window:,}" if run.window else "expanding window"
    text = f"{window}, refitted {interval(run, period)}"
    return f"{text}, mixture's quantile" if run.quantile == "mixture" else text
