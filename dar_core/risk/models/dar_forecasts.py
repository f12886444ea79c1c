"""Refit a DAR model through a schedule, and forecast from each fit."""

import numpy as np
import pandas as pd

from ...basics.arrays import Floats, Ints
from ...basics.levels import fractional_shortfalls, tail_ranks
from ...basics.notes import CAVEAT, Note
from ...dar.dynamics import Dynamics, on_weight_floor
from ...dar.estimation import Estimates, estimate
from ...dar.fit import FLOOR_CAUSE, STALE_CAUSE
from ...dar.kernels.forecast import forecast_windows
from ...dar.kernels.problem import Problem
from ...dar.mixture import lower_tails, on_floor
from ...dar.specification import Specification
from ...runtime.parallel import Tick, map_threads
from ...runtime.progress import Progress
from ..contract import Options, Predictions, fits_frame
from ..schedule import Schedule, last_good

# Each chunk of days starts from a fresh search, so it needs no other. Chunks are fixed by the schedule
# alone, which makes the results the same on any number of threads.
_CHUNK_DAYS = 512


def dar_forecasts(
    model: Specification,
    returns: Floats,
    schedule: Schedule,
    levels: tuple[float, ...],
    options: Options,
    progress: Progress,
) -> Predictions:
    dynamics, starts, stops = model.dynamics, schedule.starts, schedule.stops
    drivers, jobs = dynamics.drivers(returns, options.ranges), options.jobs
    params, logliks, converged = _refit(model, returns, drivers, schedule, jobs, progress)
    source = last_good(converged)[schedule.fit_of_day]
    used, row = np.unique(source, return_inverse=True)
    untils = np.append(stops[used[1:]], schedule.length + 1)
    windows = np.column_stack([starts[used], stops[used] - model.order, untils - model.order])
    problem, thetas = dynamics.problem(returns, 0, drivers), dynamics.to_theta(params[used])
    forms = dynamics.by_window(drivers, starts[used], stops[used])
    location, scale, quantiles, shortfalls = _standardised_tails(
        problem, forms, thetas, windows, levels, jobs
    )
    mixtures = np.split(params[:, dynamics.size :], 3, axis=1)
    if options.from_mixture:
        weights, means, sds = (part[used] for part in mixtures)
        tails = np.array([lower_tails(weights, means, sds, level) for level in levels])
        quantiles, shortfalls = tails[:, 0].T, tails[:, 1].T
    location, scale = (values[schedule.first - model.order :, None] for values in (location, scale))
    fits = fits_frame(
        pd.DataFrame(params[source], columns=dynamics.names(model.mixture_size)),
        logliks[source],
        converged[schedule.fit_of_day],
        starts[source],
        stops[source],
    )
    return Predictions(
        location + scale * quantiles[row],
        location + scale * shortfalls[row],
        scale[:, 0],
        fits,
        _floor_warnings(mixtures[0], mixtures[2]) + _ceiling_warnings(dynamics, params),
    )


def _ceiling_warnings(dynamics: Dynamics, params: Floats) -> tuple[Note, ...]:
    if not (held := dynamics.on_ceiling(params).any(axis=1)).any():
        return ()
    text = (
        f"In {held.sum():,} of {len(params):,} fits an alpha sits on the ceiling of "
        f"{dynamics.max_alpha:g}, so the VaR rises less after a large move than the data ask for."
    )
    return (Note("ceiling", text, CAVEAT),)


def _floor_warnings(weights: Floats, sds: Floats) -> tuple[Note, ...]:
    floors = (
        ("sd-floor", on_floor(sds), f"a mixture component is held up by {FLOOR_CAUSE}"),
        ("weight-floor", on_weight_floor(weights), STALE_CAUSE),
    )
    return tuple(
        Note(code, f"In {held.any(axis=1).sum():,} of {len(held):,} fits {cause}.", CAVEAT)
        for code, held, cause in floors
        if held.any()
    )


def _refit(
    model: Specification,
    returns: Floats,
    drivers: Floats,
    schedule: Schedule,
    jobs: int | None,
    progress: Progress,
) -> Estimates:
    starts, stops = schedule.starts, schedule.stops
    done, total = 0, int((stops - starts - model.order).sum())

    def tick(terms: int) -> None:
        nonlocal done
        done += terms
        progress(done, total)

    def fit_chunk(chunk: slice, report: Tick) -> Estimates:
        return estimate(
            model.dynamics, model.mixture_size, returns, starts[chunk], stops[chunk], report, drivers
        )

    tick(0)
    # The longest windows go first, so that the threads finish together.
    chunks = _chunks(len(stops), max(_CHUNK_DAYS // schedule.refit_every, 1))[::-1]
    parts = map_threads(fit_chunk, chunks, jobs, tick)[::-1]
    return Estimates(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _standardised_tails(
    problem: Problem,
    forms: list[tuple[slice, Dynamics]],
    thetas: Floats,
    windows: Ints,
    levels: tuple[float, ...],
    jobs: int | None,
) -> tuple[Floats, Floats, Floats, Floats]:
    """m_t and sqrt(h_t) by day, and the residuals' quantiles and shortfalls by fit."""
    counts, chunks = windows[:, 1] - windows[:, 0], []
    for run, form in forms:
        counts[run] += len(typical := form.typical_days[0])
        chunks += [(chunk, typical) for chunk in _chunks(run.stop, _CHUNK_DAYS, run.start)]
    ranks = tail_ranks(levels, counts)
    location, scale = np.full((2, len(problem.returns)), np.nan)
    quantiles, shortfalls = np.empty((2, *ranks.shape))

    def forecast_chunk(task: tuple[slice, Floats], _: Tick) -> None:
        chunk, typical = task
        outputs = location, scale, quantiles[chunk], shortfalls[chunk]
        forecast_windows(problem, thetas[chunk], windows[chunk], ranks[chunk], typical, *outputs)

    map_threads(forecast_chunk, chunks[::-1], jobs, lambda _: None)
    shortfalls = fractional_shortfalls(quantiles, shortfalls, levels, counts)
    return location, scale, quantiles, shortfalls


def _chunks(stop: int, size: int, start: int = 0) -> list[slice]:
    return [slice(first, min(first + size, stop)) for first in range(start, stop, size)]
