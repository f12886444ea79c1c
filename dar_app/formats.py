"""Numbers and names as a reader sees them."""

import math
import re

from dar_core.data.frequency import label
from dar_core.risk.result import Backtest

day = label

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_PARAMETERS = {
    "constant": "Constant c",
    "phi": "Autoregression φ{sub}",
    "omega": "Base variance ω",
    "alpha": "Variance response α{sub}",
    "gamma": "Leverage γ",
    "beta": "Persistence β",
    "weight": "Component {n} weight",
    "mean": "Component {n} mean",
    "sd": "Component {n} sd",
}


def level_name(level: float) -> str:
    return f"{100 * level:g}%"


def percent(value: float, digits: int = 2) -> str:
    return f"{value:.{digits}%}".replace("-", "−")


def significant(value: float, digits: int = 4) -> str:
    if not math.isfinite(value):
        return "n/a"
    if value and abs(value) < 1e-3:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{mantissa}e{int(exponent)}".replace("-", "−")
    return (f"{value:#.{digits}g}".rstrip(".") if value else "0").replace("-", "−")


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def duration(seconds: float) -> str:
    return f"{math.ceil(seconds)} s" if seconds < 90 else f"{round(seconds / 60)} min"


def parameter_name(label: str) -> str:
    name, number = re.findall(r"([a-z]+)(\d*)", label)[0]
    return _PARAMETERS[name].format(sub=number.translate(_SUBSCRIPTS), n=number)


def schedule(run: Backtest, period: str) -> str:
    """How a run's windows move, and how often it refits."""
    window = f"rolling window of {run.window:,}" if run.window else "expanding window"
    every = period if run.refit_every == 1 else count(run.refit_every, period)
    return f"{window}, refitted every {every}" + ", mixture's quantile" * (run.quantile == "mixture")
