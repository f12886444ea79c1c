"""The tests of one series of forecasts, for anyone's model."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Flags, Floats
from ..basics.distributions import chi2_tail
from ..basics.errors import DataError, DataWarning
from ..basics.levels import check_level
from ..market.inputs import Returns
from . import basel
from .clustering import burst_test, duration_test, dynamic_quantile, independence
from .frequency import (
    binomial_test,
    first_failure_test,
    proportion_of_failures,
    time_until_first_failure,
)
from .pairing import check_pair, has_labels, outcomes_for, paired
from .scores import fissler_ziegel_loss, is_exception, quantile_loss
from .shortfall import acerbi_szekely, depth_test, mcneil_frey


@dataclass(frozen=True, kw_only=True)
class CoverageTests:
    """The statistics and p-values at one level.

    LR_POF, LR_CCI, LR_CC and the binomial test are finite for any sequence. Another test is NaN where
    there are not enough exceptions for it.

    Attributes
    ----------
    consecutive
        Exceptions that follow another.
    first_exception
        Its day, counted from 1; NaN if there is none.
    duration_shape
        The Weibull shape of the spells between exceptions. Below 1, they cluster.
    burst
        The most exceptions in any 60 days.
    basel_zone, basel_days, basel_exceptions, basel_probability, basel_plus_factor
        The traffic light of the last 250 days, or of as many as there are.
    basel_most, basel_red_days
        The most exceptions in any 250 days, and the days on which the light was red. In a test period,
        each day's 250 may begin before the period does.
    es_depth
        How far the exceptions went beyond the VaR, over how far the ES said they would.
    z2, mcneil_frey, es_depth, fz_loss
        NaN without shortfalls. All but McNeil-Frey also need every shortfall to be a loss.
    """

    level: float
    observations: int
    exceptions: int
    expected: float
    consecutive: int
    lr_pof: float
    p_pof: float
    lr_cci: float
    p_cci: float
    lr_cc: float
    p_cc: float
    p_binomial: float
    first_exception: float
    lr_tuff: float
    p_tuff: float
    dq: float
    p_dq: float
    duration_shape: float
    lr_duration: float
    p_duration: float
    burst: float
    p_burst: float
    z2: float
    p_z2: float
    mcneil_frey: float
    p_mcneil_frey: float
    basel_zone: str
    basel_days: int
    basel_exceptions: int
    basel_probability: float
    basel_plus_factor: float
    basel_most: int
    basel_red_days: int
    quantile_loss: float
    fz_loss: float
    es_depth: float
    p_es_depth: float


def coverage_tests(
    returns: Returns,
    quantiles: Returns,
    level: float,
    *,
    shortfalls: Returns | None = None,
    volatility: Returns | None = None,
) -> CoverageTests:
    """Test forecasts of the ``level`` quantile, negative for a loss, against the returns.

    ``shortfalls``, with the same sign, add the tests of ES. ``volatility`` standardises McNeil and
    Frey's residuals, which are otherwise left as they are.

    Forecasts with the wrong sign or in another unit raise `DataError`. Where such a slip is likely
    but not certain, they are tested as they are, with a `DataWarning`.
    """
    level, by_label = check_level(level), has_labels(returns)
    outcomes = outcomes_for(returns, quantiles)
    forecast = paired(quantiles, outcomes, by_label, "quantiles")
    tails = None if shortfalls is None else paired(shortfalls, outcomes, by_label, "shortfalls")
    sds = None if volatility is None else paired(volatility, outcomes, by_label, "volatilities")
    if sds is not None and (sds < 0).any():
        raise DataError("Some volatilities are negative. Give standard deviations, or leave them out.")
    for doubt in check_pair(outcomes.to_numpy(), forecast, tails, level):
        warnings.warn(doubt, DataWarning, stacklevel=2)
    return tests_at_level(outcomes.to_numpy(), forecast, level, tails, sds)


def tests_at_level(
    realised: Floats,
    forecast: Floats,
    level: float,
    tails: Floats | None,
    sds: Floats | None,
    earlier: Flags | None = None,
) -> CoverageTests:
    """`coverage_tests` on arrays that have been checked.

    ``earlier`` are the exceptions before these days, on which the traffic lights look back.
    """
    hits = is_exception(realised, forecast)
    days, count = len(hits), int(hits.sum())
    lr_pof, lr_cci = proportion_of_failures(days, count, level), independence(hits)
    first = int(hits.argmax()) + 1
    lr_tuff = time_until_first_failure(first, level) if count else math.nan
    dq, p_dq = dynamic_quantile(hits, realised, forecast, level)
    durations, (burst, p_burst) = duration_test(hits), burst_test(hits)
    seen = hits if earlier is None else np.concatenate([earlier[1 - basel.DAYS :], hits])
    recent, counts = seen[-basel.DAYS :], basel.rolling_counts(seen)
    light = basel.traffic_light(len(recent), int(recent.sum()), level)

    z2 = p_z2 = t = p_t = depth = p_depth = fz_loss = math.nan
    if tails is not None and (known := np.isfinite(tails)).any():
        sds, seen = np.ones(days) if sds is None else sds, hits & known
        z2, p_z2 = acerbi_szekely(realised[seen], tails[seen], int(known.sum()), level)
        t, p_t = mcneil_frey((realised - tails)[seen & (sds > 0)] / sds[seen & (sds > 0)])
        depth, p_depth = depth_test(realised[seen], forecast[seen], tails[seen])
        if 2.0 * p_depth < p_t:  # The t statistic can miss one huge loss, which widens its spread.
            p_t = 2.0 * p_depth
        fz_loss = float(fissler_ziegel_loss(realised, forecast, tails, level).mean())

    return CoverageTests(
        level=level,
        observations=days,
        exceptions=count,
        expected=level * days,
        consecutive=int((hits[1:] & hits[:-1]).sum()),
        lr_pof=lr_pof,
        p_pof=chi2_tail(lr_pof, 1),
        lr_cci=lr_cci,
        p_cci=chi2_tail(lr_cci, 1),
        lr_cc=lr_pof + lr_cci,
        p_cc=chi2_tail(lr_pof + lr_cci, 2),
        p_binomial=binomial_test(days, count, level),
        first_exception=first if count else math.nan,
        lr_tuff=lr_tuff,
        p_tuff=first_failure_test(first, level) if count else math.nan,
        dq=dq,
        p_dq=p_dq,
        duration_shape=durations.shape,
        lr_duration=durations.statistic,
        p_duration=durations.p,
        burst=burst,
        p_burst=p_burst,
        z2=z2,
        p_z2=p_z2,
        mcneil_frey=t,
        p_mcneil_frey=p_t,
        basel_zone=light.zone,
        basel_days=len(recent),
        basel_exceptions=int(recent.sum()),
        basel_probability=light.probability,
        basel_plus_factor=light.plus_factor,
        basel_most=int(counts.max(initial=recent.sum())),
        basel_red_days=int(np.sum(counts >= basel.zone_starts(basel.DAYS, level)[1])),
        quantile_loss=float(quantile_loss(realised, forecast, level).mean()),
        fz_loss=fz_loss,
        es_depth=depth,
        p_es_depth=p_depth,
    )
