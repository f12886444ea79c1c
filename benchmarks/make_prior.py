"""Make the pooled model's prior from a folder of daily prices with highs and lows."""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import dar_core as dc
from dar_core.basics.arrays import Floats
from dar_core.dar.outlook import past_days
from dar_core.dar.pooled_dynamics import PooledDynamics
from dar_core.dar.prior import FILE, TYPICAL_DAYS, UNIT, Prior, Priors
from dar_core.dar.search import search

SHARE_OF_SD = 0.5  # Much of the difference between the series' fits is their estimation error.
NO_DAYS = np.empty((4, 0))
# So wide that it only gives the first fits a place to start from.
VAGUE = Prior(
    np.array([0, 0, 0.02, 0.02, 0.05, 0, 0, 0, 0.03, 0.85, 0, -2, 0, 0, -0.2, 0.5]),
    np.ones(16),
    NO_DAYS,
)


def fitted(data: dc.ReturnData, prior: Prior, with_ranges: bool) -> tuple[Floats, Floats]:
    """Theta at unit variance, and the days in the order of their residuals."""
    assert data.ranges is not None
    first = int(data.ranges["high"].notna().argmax()) if with_ranges else 0
    returns, ranges = data.returns.to_numpy()[first:], data.ranges[["high", "low"]].to_numpy()[first:]
    unit, days = UNIT * np.abs(returns).mean(), len(returns) - 1
    dynamics = PooledDynamics(priors=Priors(prior, prior), with_ranges=with_ranges)
    if prior is VAGUE:
        dynamics = replace(dynamics, least_response=0.0)
    drivers = dynamics.drivers(returns / unit, ranges / unit if with_ranges else None)
    problem = dynamics.problem(returns / unit, 2, drivers)
    mode = search(dynamics, problem, 0, days)[0]
    if not mode.converged:
        raise SystemExit(f"The fit to {data.name} did not converge. Leave that file out.")
    params = dynamics.sort_components(dynamics.to_params(mode.theta[None], 1.0))[0]
    theta = dynamics.to_theta(params)
    past = past_days(dynamics, problem, theta, 0, days)
    ordered = np.vstack(past)[:, past.residuals.argsort()]
    return np.append(theta, dynamics.mixture(params).coordinates()), ordered


def slices(days: Floats) -> Floats:
    """The mean day in each of `TYPICAL_DAYS` equal slices, which keeps every shortfall."""
    totals = np.pad(days.cumsum(axis=1), ((0, 0), (1, 0)))
    edges = np.linspace(0, days.shape[1], TYPICAL_DAYS + 1)
    return np.diff([np.interp(edges, np.arange(len(row)), row) for row in totals]) / edges[1]


def prior_of(series: list[dc.ReturnData], with_ranges: bool) -> Prior:
    """Each series counts once, whatever its length. The typical days are those of pooled fits."""
    thetas = np.array([fitted(data, VAGUE, with_ranges)[0] for data in series])
    spread = SHARE_OF_SD * thetas.std(axis=0, ddof=1)
    prior = Prior(thetas.mean(axis=0), np.maximum(spread, 0.001), NO_DAYS)
    days = np.mean([slices(fitted(data, prior, with_ranges)[1]) for data in series], axis=0)
    return Prior(prior.centre, prior.spread, days)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a CSV file for each series")
    parser.add_argument("--out", type=Path, default=FILE, help="the package's own prior by default")
    options = parser.parse_args()
    series = [dc.read_returns(file) for file in sorted(options.folder.glob("*.csv"))]
    series = [data for data in series if data.ranges is not None and data.frequency.period == "day"]
    if len(series) < 5:
        parser.error(f"it takes 5 daily series with highs and lows, and there are {len(series)}")
    years = {data.name: [data.returns.index[end].year for end in (0, -1)] for data in series}
    saved: dict[str, Any] = {"years": years}
    for kind in Priors._fields:
        prior = prior_of(series, kind == "ranges")
        saved[kind] = {
            "centre": prior.centre.round(5).tolist(),
            "spread": prior.spread.round(5).tolist(),
            "days": prior.days.round(3).tolist(),
        }
    text = json.dumps(saved, separators=(",", ":")).replace("],", "],\n")
    options.out.write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
