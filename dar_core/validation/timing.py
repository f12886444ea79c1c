"""Whether a VaR stands on the right row, judged by which day's outcome it answers to."""

import math

import numpy as np
import pandas as pd

from ..basics.arrays import Floats

_SURE = 4.5  # Standard errors.
_FEWEST_DAYS = 50
_CURE = "Put each VaR beside the day that it is for, not the day on which it was made."


def timing_warning(outcomes: Floats, quantiles: Floats) -> str:
    """Say so if the VaR seems to know its own day's outcome or a later one, or give an empty text.

    An honest VaR rises after a large outcome. One that stands a row too early rises with it, and one
    whose rows run backwards falls with it. Outcomes are measured in their own day's VaR, so that a
    change of position, which moves both on one day, is not taken for foresight.
    """
    if len(outcomes) <= _FEWEST_DAYS or not np.ptp(quantiles) or not np.ptp(np.abs(outcomes)):
        return ""
    sizes = np.maximum(np.abs(quantiles), 1e-3 * np.abs(quantiles).mean())
    rises = -np.diff(quantiles) / (sizes[1:] + sizes[:-1])
    scaled = outcomes / sizes
    same_day, day_before = (_link(rises, part) for part in (scaled[1:], scaled[:-1]))
    # A noisy VaR makes its own day's outcome look small. Before scaling, it does not.
    backwards = min(_link(-rises, part) for part in (scaled[1:], outcomes[1:]))
    if backwards > _SURE and _link(-rises, outcomes[1:]) > 2 * max(_link(rises, outcomes[:-1]), 0.0):
        return (
            "The VaR falls on the days of large outcomes, as it would if the rows ran newest first. "
            "Check their order."
        )
    in_step = _rank_link(np.abs(outcomes), sizes) > 0.9 * math.sqrt(len(sizes))
    if in_step or (same_day > _SURE and same_day > day_before):
        return (
            "The VaR seems to know the same day's outcome: it rises on the day of a large one, not on "
            f"the day after. Each forecast may stand a row too early, which would flatter it. {_CURE}"
        )
    if (ahead := _link(rises[:-1], scaled[2:])) > _SURE and ahead > max(same_day, day_before):
        return f"The VaR seems to know the next day's outcome: it may stand two rows too early. {_CURE}"
    return ""


def _link(rises: Floats, outcomes: Floats) -> float:
    """How surely the VaR rises with these outcomes, in standard errors."""
    smooth = max(_rank_link(rises, np.abs(outcomes)), _rank_link(rises, -outcomes))
    # A historical simulation moves only with the worst losses, which ranks over all days would miss.
    worst = outcomes <= np.quantile(outcomes, 0.02)
    risen, count = rises > 0, int(worst.sum())
    share, seen = float(risen.mean()), float(risen[worst].mean())
    if not 0 < share < seen:
        return smooth
    surprise = seen * math.log(seen / share)
    if seen < 1:
        surprise += (1 - seen) * math.log((1 - seen) / (1 - share))
    return max(smooth, math.sqrt(2 * count * max(surprise, 0.0)))


def _rank_link(first: Floats, second: Floats) -> float:
    """The rank correlation in standard errors, or 0 where it is too weak to matter."""
    if not np.ptp(first) or not np.ptp(second):
        return 0.0
    link = float(np.corrcoef(pd.Series(first).rank(), pd.Series(second).rank())[0, 1])
    return link * math.sqrt(len(first)) if link > 0.15 else 0.0
