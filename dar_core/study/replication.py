"""Monte Carlo experiments: many simulated samples, each estimated in several ways."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Flags, Floats
from ..dar.ceiling_climb import climb_under
from ..dar.dynamics import Dynamics
from ..dar.estimation import estimate
from ..dar.search import climb, distinct
from ..dar.selection import CRITERIA
from ..dar.series import typical_size
from ..risk.models.sizes import select_components
from ..runtime.progress import Progress
from ..runtime.workers import Workers
from .laws import Law
from .simulation import Design, simulate

ESTIMATORS = {
    "mle": "MLE",
    "gaussian": "Gaussian QMLE",
    "three-step": "Three-step",
    "nm-qmle": "NM-QMLE",
}
CANDIDATES = range(2, 16)


@dataclass(frozen=True)
class Experiment:
    """Compare the four estimators or, with ``choose_components``, the five criteria for K.

    ``max_alpha`` is a ceiling on each alpha for every estimator. The samples do not depend on it.
    """

    design: Design
    law: Law
    length: int = 1000
    replications: int = 1000
    seed: int = 0
    components: int = 2
    choose_components: bool = False
    max_alpha: float | None = None

    @property
    def dynamics(self) -> Dynamics:
        """The equations as they are estimated."""
        return replace(self.design.dynamics, max_alpha=self.max_alpha)

    @property
    def excludes_truth(self) -> bool:
        """Whether the ceiling lies below one of the design's alphas."""
        alphas = self.design.params[self.design.dynamics.alphas]
        return self.max_alpha is not None and max(alphas) > self.max_alpha

    @property
    def methods(self) -> list[str]:
        return list(CRITERIA if self.choose_components else ESTIMATORS)


class Outcome(NamedTuple):
    """By replication and method: the errors of the parameters, and the K used (0 for none).

    Where a criterion could not choose, its errors are NaN and it counts as not converged.
    ``failed_candidates`` counts, by replication, the candidate K that did not converge.
    """

    errors: Floats
    converged: Flags
    components: np.ndarray
    failed_candidates: np.ndarray


def run_experiments(
    experiments: Sequence[Experiment], workers: Workers, progress: Progress | None = None
) -> list[Outcome]:
    """The same seed gives the same outcomes on any workers."""
    batches = [
        _Batch(number, experiment, range(first, min(first + size, experiment.replications)))
        for number, experiment in enumerate(experiments)
        for size in [2 if experiment.choose_components else 25]
        for first in range(0, experiment.replications, size)
    ]
    parts: list[dict[int, Outcome]] = [{} for _ in experiments]
    done, total = 0, sum(batch.work for batch in batches)
    for batch, outcome in workers.map(_run_batch, batches):
        parts[batch.number][batch.replications.start] = outcome
        done += batch.work
        if progress:
            progress(done, total)
    return [_joined([part[first] for first in sorted(part)]) for part in parts]


def accuracy(experiment: Experiment, outcome: Outcome) -> pd.DataFrame:
    """A row for each parameter and method, over all replications, converged or not.

    ``rmse_error`` and ``bias_error`` are Monte Carlo standard errors, the first by the delta method.
    ``on_ceiling`` counts the replications in which the method has an alpha on the ceiling.
    """
    rows = []
    held = experiment.dynamics.on_ceiling(outcome.errors + experiment.design.params)
    for p, parameter in enumerate(experiment.design.dynamics.names()):
        for m, method in enumerate(experiment.methods):
            errors = pd.Series(outcome.errors[:, m, p])
            rmse = float(np.sqrt((errors**2).mean()))
            rows.append(
                {
                    "parameter": parameter,
                    "method": method,
                    "rmse": rmse,
                    "rmse_error": (errors**2).sem() / (2 * rmse) if rmse else 0.0,
                    "bias": errors.mean(),
                    "bias_error": errors.sem(),
                    "median_error": errors.abs().median(),
                    "not_converged": int((~outcome.converged[:, m]).sum()),
                    "on_ceiling": int(held[:, m].any(axis=1).sum()),
                }
            )
    return pd.DataFrame(rows)


def known_density_mle(dynamics: Dynamics, law: Law, returns: Floats) -> tuple[Floats, bool]:
    """The maximum likelihood estimate when the innovations' law is known, and whether it converged."""
    scale = typical_size(returns)
    problem = law.likelihood(dynamics, returns / scale)
    starts = [np.append(theta, problem.lower[dynamics.size :]) for theta in dynamics.starts()]
    days = len(returns) - dynamics.order
    best = distinct(climb(problem, theta, 0, days) for theta in starts)[0]
    if dynamics.over_ceiling(best.theta):
        starts = [best.theta, *starts]
        best = distinct(climb_under(dynamics, problem, theta, 0, days) for theta in starts)[0]
    return dynamics.to_params(best.theta, scale)[: dynamics.size], best.converged


class _Batch(NamedTuple):
    number: int
    experiment: Experiment
    replications: range

    @property
    def work(self) -> int:
        return len(self.replications) * (60 if self.experiment.choose_components else 1)


def _run_batch(batch: _Batch) -> Outcome:
    plan = batch.experiment
    paths = simulate(plan.design, plan.law, plan.length, batch.replications, plan.seed)
    one = _choose_components if plan.choose_components else _compare_estimators
    return _joined([one(plan, path) for path in paths])


def _compare_estimators(plan: Experiment, path: Floats) -> Outcome:
    dynamics, sizes = plan.dynamics, (1, 0, plan.components)
    fits = [known_density_mle(dynamics, plan.law, path)]
    for size in sizes:
        found = estimate(dynamics, size, path, np.array([0]), np.array([len(path)]))
        fits.append((found.params[0, : dynamics.size], bool(found.converged[0])))
    return _single(plan, fits, [0, *sizes], 0)


def _choose_components(plan: Experiment, path: Floats) -> Outcome:
    dynamics = plan.dynamics
    selection = select_components(path, components=CANDIDATES, **vars(dynamics))
    sizes = [selection.chosen[criterion] or 0 for criterion in CRITERIA]
    missing = np.full(dynamics.size, np.nan), False
    fits = [
        (selection.fits[size].params.to_numpy()[: dynamics.size], True) if size else missing
        for size in sizes
    ]
    return _single(plan, fits, sizes, int((~selection.table["converged"]).sum()))


def _single(
    plan: Experiment, fits: list[tuple[Floats, bool]], sizes: list[int], failed: int
) -> Outcome:
    estimates, converged = zip(*fits, strict=True)
    errors = np.array([estimates]) - plan.design.params
    return Outcome(errors, np.array([converged]), np.array([sizes]), np.array([failed]))


def _joined(outcomes: list[Outcome]) -> Outcome:
    return Outcome(*(np.concatenate(column) for column in zip(*outcomes, strict=True)))
