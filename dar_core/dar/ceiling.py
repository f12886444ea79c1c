"""The highest mode with no alpha above a ceiling.

The free search always runs first. A free maximum that obeys the ceiling is the bounded one too, so a
ceiling that is not reached changes nothing and costs nothing.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..basics.arrays import Floats, Ints
from .ceiling_climb import climb_under
from .dynamics import Dynamics
from .kernels.problem import MIXTURE, Problem
from .search import Mode, distinct, ladder, rung_starts, same_density, search
from .tracking import Track, close_rivals, days_between_searches, track

_JOLT = 0.5  # A change in what the ceiling costs, in log-likelihood, that may open another mode.


def search_under(
    dynamics: Dynamics,
    problem: Problem,
    start: int,
    stop: int,
    pulse: Callable[[], None] = lambda: None,
) -> list[Mode]:
    """`search`, under the ceiling if there is one."""
    if problem.family != MIXTURE:
        return _held(dynamics, problem, search(dynamics, problem, start, stop), [], start, stop)
    rungs = []
    for modes in ladder_under(
        dynamics, problem, start, stop, (len(problem.lower) - dynamics.size) // 3
    ):
        rungs.append(modes)
        pulse()
    return rungs[-1]


def ladder_under(
    dynamics: Dynamics, problem: Problem, start: int, stop: int, components: int
) -> Iterator[list[Mode]]:
    """`ladder`, under the ceiling if there is one. Here too the best never falls as K grows."""
    below = None
    for size, modes in enumerate(ladder(dynamics, problem, start, stop, components), start=1):
        sized = dynamics.resize(problem, size)
        starts: list[Floats] = []
        if below and dynamics.over_ceiling(modes[0].theta):
            # The ceiling can make a mode where the free likelihood has none.
            starts = rung_starts(dynamics, sized, below, start, stop)
        modes = _held(dynamics, sized, modes, starts, start, stop)
        if below and dynamics.max_alpha and modes[0].loglik < below.loglik - 1e-9:
            modes = [climb_under(dynamics, sized, same_density(dynamics, below), start, stop)]
        below = modes[0]
        yield modes


def track_under(
    dynamics: Dynamics, problem: Problem, starts: Ints, stops: Ints, tick: Callable[[int], None]
) -> Track:
    """`track`, with each window whose maximum breaks the ceiling fitted again under it.

    Through a run of such windows the bounded modes are followed and searched for as the free ones
    are, and no window depends on a later one.
    """
    if dynamics.max_alpha is None:
        return track(dynamics, problem, starts, stops, tick)
    fits, reported = track(dynamics, problem, starts, stops, lambda _: tick(0)), 0
    modes: list[Mode] = []
    last, search_at, cost = -1, 0, 0.0
    for i in np.flatnonzero(dynamics.over_ceiling(fits.thetas)).tolist():
        start, stop, free = int(starts[i]), int(stops[i]), fits.logliks[i]
        carried = modes if i == last + 1 else []
        modes = distinct(climb_under(dynamics, problem, mode.theta, start, stop) for mode in carried)
        steady = modes and modes[0].converged and abs(free - modes[0].loglik - cost) < _JOLT
        if not steady or stop >= search_at:
            found = search_under(dynamics, problem, start, stop, lambda: tick(0))
            modes = distinct(
                [*modes, *found, climb_under(dynamics, problem, fits.thetas[i], start, stop)]
            )
            search_at = stop + days_between_searches(stop - start)
        modes = [modes[0], *close_rivals(modes)]
        fits.thetas[i], fits.logliks[i], fits.converged[i] = modes[0]
        last, cost = i, free - modes[0].loglik
        tick(int((stops - starts)[reported : i + 1].sum()))
        reported = i + 1
    tick(int((stops - starts)[reported:].sum()))
    return fits


def _held(
    dynamics: Dynamics, problem: Problem, modes: list[Mode], starts: list[Floats], start: int, stop: int
) -> list[Mode]:
    """Modes that obey the ceiling, best first, from the free ones and from these further starts."""
    over = [bool(dynamics.over_ceiling(mode.theta)) for mode in modes]
    kept = [mode for mode, breaks in zip(modes, over, strict=True) if not breaks]
    if not over[0]:
        return kept
    starts = [mode.theta for mode, breaks in zip(modes, over, strict=True) if breaks] + starts
    return distinct([*kept, *(climb_under(dynamics, problem, theta, start, stop) for theta in starts)])
