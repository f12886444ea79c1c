"""Whether returns can be fitted at all, and their typical size."""

from itertools import pairwise
from typing import Any

import numpy as np

from ..basics.arrays import Floats
from ..basics.errors import DataError

FEWEST_RETURNS = 50
_FEWEST_MOVES = 20


def require_variation(returns: Floats, fewest: int) -> None:
    """Refuse a sample from which no model can be estimated."""
    if len(returns) < fewest:
        raise DataError(
            f"There are {len(returns):,} returns and this model needs at least {fewest:,}. "
            "Use a longer series or a smaller model."
        )
    if not varies(returns, np.array([0]), np.array([len(returns)]))[0]:
        raise DataError(
            "The returns are constant, or nearly so: there is no risk to estimate. "
            "Check that this is the right series."
        )
    if not (typical_size(returns) > 1e-60 and np.abs(returns).max() < 1e60):
        raise DataError("The returns are too large or too small to work with. Rescale them.")


def varies(returns: Floats, starts: Any, stops: Any) -> Any:
    """For each window ``start:stop``, whether its returns change often enough to be fitted."""
    moved = np.abs(np.diff(returns)) > 1e-9 * np.abs(returns[1:])
    moves = np.concatenate([[0], np.cumsum(moved)])
    return moves[stops - 1] - moves[starts] >= _FEWEST_MOVES


def are_stale(returns: Floats, starts: Any, stops: Any) -> Any:
    """For each window ``start:stop``, whether over 5% of its returns are a zero after a zero."""
    repeats = np.concatenate([[0], np.cumsum((returns[1:] == 0.0) & (returns[:-1] == 0.0))])
    return repeats[stops - 1] - repeats[starts] > 0.05 * (stops - starts)


def runs_of(values: Any) -> list[slice]:
    """The stretches over which the values stay the same."""
    edges = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist(), len(values)]
    return [slice(*ends) for ends in pairwise(edges)]


def typical_size(returns: Floats) -> float:
    """A robust standard deviation, by which the optimiser's data is scaled."""
    moves = np.abs(returns[returns != 0.0])
    return 1.5 * float(np.median(moves)) if len(moves) else 1.0
