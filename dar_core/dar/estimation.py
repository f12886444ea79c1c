"""Estimate a model on windows of a series, and report in the series' own units."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Flags, Floats, Ints
from ..runtime.parallel import Tick
from .ceiling import track_under
from .ceiling_climb import climb_under
from .dynamics import Dynamics, residuals_and_sds
from .kernels.penalty import penalties
from .kernels.problem import Problem
from .search import distinct
from .series import are_stale, runs_of, typical_size, varies
from .shapes import under_skewed_t
from .three_step import FREEDOM, t_scale
from .tracking import Track, track


class Estimates(NamedTuple):
    """A row for each window."""

    params: Floats
    logliks: Floats
    converged: Flags


def estimate(
    dynamics: Dynamics,
    components: int,
    returns: Floats,
    starts: Ints,
    stops: Ints,
    tick: Tick = lambda _: None,
    drivers: Floats | None = None,
) -> Estimates:
    """Fit each ``returns[starts[i]:stops[i]]``: by NM-QMLE, or in three steps if there is no mixture.

    The data is scaled by its first window, which no window precedes. ``tick`` hears of the terms of
    the likelihoods as they are fitted.
    """
    drivers = dynamics.drivers(returns, None) if drivers is None else drivers
    returns, drivers = returns[starts[0] : stops[-1]], drivers[starts[0] : stops[-1]]
    starts, stops = starts - starts[0], stops - starts[0]
    usable = varies(returns, starts, stops)
    scale = typical_size(returns[: stops[0]])
    problem = dynamics.problem(returns / scale, components, drivers / scale)
    stale = are_stale(returns, starts, stops)
    forms, stops = dynamics.by_window(drivers, starts, stops), stops - dynamics.order
    if components:
        tracks = []
        for alike, form in forms:
            for run in runs_of(stale[alike]):
                windows = starts[alike][run], stops[alike][run]
                bounded = form.resize(problem._replace(stale=bool(stale[alike][run][0])), components)
                fits = track_under(form, bounded, *windows, tick)
                plain = fits.logliks + penalties(bounded, fits.thetas, *windows)
                tracks.append(fits._replace(logliks=plain))
        thetas, logliks, converged = map(np.concatenate, zip(*tracks, strict=True))
    else:
        thetas, logliks, converged = in_three_steps(dynamics, problem, starts, stops, tick)
    params = dynamics.to_params(thetas, scale)
    if components:
        params = dynamics.sort_components(params)
    return Estimates(params, logliks - (stops - starts) * np.log(scale), converged & usable)


def in_three_steps(
    dynamics: Dynamics, problem: Problem, starts: Ints, stops: Ints, tick: Tick
) -> Track:
    """The three-step fits, with thetas at unit variance.

    A ceiling holds in step 3. The first two only find the scale, and bounding them would move an
    estimate that lies below the ceiling.
    """
    student = under_skewed_t(problem, FREEDOM)
    thetas, logliks, converged = fits = track(dynamics, student, starts, stops, tick)
    gaussian = track(dynamics, dynamics.resize(problem, 1), starts, stops, lambda _: tick(0))
    size = 1.0
    for i, theta in enumerate(gaussian.thetas):
        start, stop = int(starts[i]), int(stops[i])
        size, found = t_scale(residuals_and_sds(problem, theta, start, stop)[0], size)
        if dynamics.max_alpha is not None:
            scaled = replace(dynamics, max_alpha=dynamics.max_alpha * size**2)
            if scaled.over_ceiling(thetas[i]):
                points = thetas[i], *dynamics.starts()
                modes = distinct(climb_under(scaled, student, point, start, stop) for point in points)
                thetas[i], logliks[i], converged[i] = modes[0]
        dynamics.rescale_variance(thetas[i], size**-2)
        converged[i] &= found and gaussian.converged[i]
    return fits
