"""Decide a backtest by one p-value, and measure each fault. `verdict` puts the result in words."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Flags, Floats
from . import basel
from .clustering import BURST_DAYS
from .frequency import binomial_chances, binomial_test, joint_count_test
from .joint_clustering import SCATTERINGS, joint_cluster_test
from .scattering import fullest, places_of
from .scores import is_exception
from .shortfall import depth_test

FEWEST_EXPECTED = 5
_FAILURE_SHARE = 0.2


class Finding(NamedTuple):
    """The answer to one question, at the level where the evidence against the model is strongest.

    ``p_value`` allows for all the levels and all the questions, so the smallest of the three is the
    backtest's. ``size`` measures the fault, and either is NaN where it cannot be found.
    """

    p_value: float
    level: float
    size: float


class Judgement(NamedTuple):
    """The tone, and what it rests on.

    Attributes
    ----------
    counts
        Its size is the factor on the VaR that would give the expected number of exceptions.
    clusters
        Its size is the most exceptions in any 60 days.
    depth
        Its size is the factor on the ES that would match the exceptions. None without shortfalls.
    too_few
        Whether the forecasts are so few that they can show a fault, but not that there is none.
    """

    tone: str
    p_value: float
    counts: Finding
    clusters: Finding
    depth: Finding | None
    too_few: bool


def judge(
    outcomes: Floats,
    quantiles: Floats,
    shortfalls: Floats | None,
    levels: tuple[float, ...],
    size: float,
) -> Judgement:
    """``quantiles`` and ``shortfalls`` have a column for each level, with NaN where it has no forecast.

    Under a correct model the number of exceptions, where they fall and how deep they go are
    independent, so Sidak's correction joins the three questions' p-values.
    """
    hits = is_exception(outcomes[:, None], quantiles)
    known, counts, clusters = np.isfinite(quantiles), [], []
    for columns in _on_same_days(known):
        days, own = known[:, columns[0]], tuple(levels[j] for j in columns)
        cells = np.ix_(days, np.array(columns))
        counts.append(_counts(outcomes[days], quantiles[cells], hits[cells], own))
        clusters.append(_clusters(hits[cells], own, size))
    findings = [_strongest(counts), _strongest(clusters)]
    if shortfalls is not None:
        findings.append(_depth(outcomes, quantiles, shortfalls, hits, levels))
    findings = [f._replace(p_value=_among(len(findings), f.p_value)) for f in findings]
    p = float(np.nanmin([finding.p_value for finding in findings]))
    tone = tone_of(p, size)
    lengths = known.sum(axis=0)
    too_few = not ((lengths >= basel.DAYS) & (lengths * levels >= FEWEST_EXPECTED)).any()
    if tone == "good" and too_few:
        tone = "none"
    depth = None if shortfalls is None else findings[2]
    return Judgement(tone, p, findings[0], findings[1], depth, too_few)


def tone_of(p: float, size: float) -> str:
    if math.isnan(p):
        return "none"
    if p < _FAILURE_SHARE * size:
        return "bad"
    return "fair" if p < size else "good"


def busiest_two_years(hits: pd.Series) -> tuple[int, int] | None:
    """The first of the two calendar years with most exceptions, and how many, if they stand out."""
    if not isinstance(hits.index, pd.DatetimeIndex):
        return None
    years = hits.index.year.to_numpy()
    days, exceptions = np.bincount(years), np.bincount(years, hits.to_numpy())
    firsts = np.flatnonzero((days[:-1] > 0) & (days[1:] > 0))
    if not len(firsts):
        return None
    year = int(firsts[np.argmax(exceptions[firsts] + exceptions[firsts + 1])])
    most, share = exceptions[year : year + 2].sum(), days[year : year + 2].sum() / len(hits)
    return (year, int(most)) if most >= 10 and most / exceptions.sum() > 2.5 * share else None


def _on_same_days(known: Flags) -> list[list[int]]:
    """The columns, grouped by the days that they have. Only those of a group have a joint law."""
    groups: dict[bytes, list[int]] = {}
    for column, days in enumerate(known.T):
        groups.setdefault(days.tobytes(), []).append(column)
    return list(groups.values())


def _strongest(findings: list[Finding]) -> Finding:
    """The one with the smallest p-value, with Bonferroni's correction."""
    if not (found := [finding for finding in findings if not math.isnan(finding.p_value)]):
        return findings[0]
    worst = min(found)
    return worst._replace(p_value=min(len(found) * worst.p_value, 1.0))


def _among(questions: int, p: float) -> float:
    return questions * p if p < 1e-9 else 1.0 - (1.0 - p) ** questions


def _counts(outcomes: Floats, quantiles: Floats, hits: Flags, levels: tuple[float, ...]) -> Finding:
    days, exceptions = len(hits), hits.sum(axis=0).tolist()
    worst = int(
        np.argmin([binomial_test(days, x, level) for x, level in zip(exceptions, levels, strict=True)])
    )
    factor = _var_factor(outcomes, quantiles[:, worst], levels[worst])
    return Finding(joint_count_test(days, exceptions, levels), levels[worst], factor)


def _var_factor(outcomes: Floats, quantiles: Floats, level: float) -> float:
    """No factor mends a VaR that is often no loss at all."""
    losses = quantiles < 0
    unmendable = np.where(is_exception(outcomes, quantiles), np.inf, -np.inf)
    ratios = np.divide(outcomes, quantiles, out=unmendable, where=losses)
    factor = float(np.quantile(ratios, 1.0 - level, method="inverted_cdf"))
    return factor if 0 < factor < math.inf and losses.mean() > 0.95 else math.nan


def _clusters(hits: Flags, levels: tuple[float, ...], size: float) -> Finding:
    # A very small test size needs a finer p-value to fail a model.
    scatterings = min(max(SCATTERINGS, round(20 / size) - 1), 100_000)
    days, bursts, surprises = len(hits), [], []
    for column in hits.T:
        places = places_of(column)
        bursts.append(int(fullest(places[None], BURST_DAYS)[0]) if len(places) else 0)
        rate = min(max(len(places), 0.5) / days, 0.999)
        surprises.append(binomial_chances(BURST_DAYS, rate)[bursts[-1] :].sum())
    worst = int(np.argmin(surprises))
    return Finding(joint_cluster_test(hits, scatterings), levels[worst], bursts[worst])


def _depth(
    outcomes: Floats, quantiles: Floats, shortfalls: Floats, hits: Flags, levels: tuple[float, ...]
) -> Finding:
    found = []
    for j, level in enumerate(levels):
        seen = hits[:, j] & np.isfinite(shortfalls[:, j])
        losses, tails = outcomes[seen], shortfalls[seen, j]
        _, p = depth_test(losses, quantiles[seen, j], tails)
        size = math.nan if math.isnan(p) else float(np.mean(losses / tails))
        found.append(Finding(p, level, size))
    return _strongest(found)
