"""The paper's Tables 1 to 6: their designs, and our figures beside the published ones.

The published figures, in published_*.csv, are those of Chen, Shi and Wang, "Robust Estimation of Double
Autoregressive Models via Normal Mixture QMLE".
"""

from collections.abc import Collection, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ..basics.errors import DataError, require_whole
from ..risk.models.dar import DAR
from ..runtime.progress import Progress
from ..runtime.workers import Workers
from .laws import LAWS, MIXTURE_LAWS, PAPER_LAWS
from .replication import CANDIDATES, Experiment, Outcome, accuracy, run_experiments
from .simulation import Design

LENGTH = 1000
DESIGNS = {
    1: Design.of([0.3], 1.0, [0.5]),
    2: Design.of([0.0], 1.0, [0.9]),
    3: Design.of([0.3, 0.1], 1.0, [0.5, 0.2]),
    4: Design.of([0.0, 0.1], 1.0, [0.9, 0.2]),
}
_TABLE_6_LAWS = [LAWS[name] for name in ("t(2.5)", "skew normal(10)", "skewed t(2.5, -0.9)")]


def experiments(
    table: int,
    length: int = LENGTH,
    replications: int | None = None,
    seed: int = 0,
    max_alpha: float | None = None,
) -> list[Experiment]:
    """A table's experiments, one for each law; by default at the paper's sizes."""
    design, choosing = DESIGNS.get(table, DESIGNS[3]), table > 4
    laws = MIXTURE_LAWS if table == 5 else _TABLE_6_LAWS if table == 6 else PAPER_LAWS
    largest = DAR(design.dynamics.order, CANDIDATES[-1] if choosing else 2, max_alpha=max_alpha)
    require_whole("length of a sample", length, largest.fewest_returns, 100_000)
    count = replications or (100 if choosing else 1000)
    return [
        Experiment(design, law, length, count, seed, choose_components=choosing, max_alpha=max_alpha)
        for law in laws
    ]


def replicate(
    tables: Iterable[int],
    workers: Workers,
    *,
    length: int = LENGTH,
    replications: int | None = None,
    seed: int = 0,
    laws: Collection[str] = (),
    max_alpha: float | None = None,
    progress: Progress | None = None,
) -> dict[int, pd.DataFrame]:
    """Rerun tables, on all their laws or only those named."""
    require_whole("seed", seed, 0)
    if unknown := set(laws) - set(LAWS):
        raise DataError(f"There is no law {min(unknown)!r}. Choose from: {'; '.join(LAWS)}.")
    plans = [
        (table, plan)
        for table in sorted(set(tables))
        for plan in experiments(table, length, replications, seed, max_alpha)
        if not laws or plan.law.name in laws
    ]
    if not plans:
        raise DataError("None of those tables uses those laws. Choose others.")
    outcomes = run_experiments([plan for _, plan in plans], workers, progress)
    parts: dict[int, list[pd.DataFrame]] = {}
    for (table, plan), outcome in zip(plans, outcomes, strict=True):
        parts.setdefault(table, []).append(beside_paper(table, plan, outcome))
    return {table: pd.concat(frames, ignore_index=True) for table, frames in parts.items()}


def beside_paper(table: int | None, plan: Experiment, outcome: Outcome) -> pd.DataFrame:
    """Our figures, with the paper's in the ``paper_`` columns where it has the same experiment."""
    ours = _choices(plan, outcome) if table == 5 else accuracy(plan, outcome)
    ours.insert(0, "law", plan.law.name)
    ours["replications"] = plan.replications
    if plan.choose_components:
        ours["failed_candidates"] = int(outcome.failed_candidates.sum())
    published = pd.read_csv(
        Path(__file__).with_name(f"published_{'choices' if table == 5 else 'errors'}.csv")
    )
    same = (published.pop("table") == table) & (plan.length == LENGTH) & (plan.components == 2)
    return ours.merge(published[same], how="left")


def _choices(plan: Experiment, outcome: Outcome) -> pd.DataFrame:
    """How often each criterion chose each K."""
    rows = [
        {"method": method, "components": size, "share": np.mean(outcome.components[:, m] == size)}
        for m, method in enumerate(plan.methods)
        for size in CANDIDATES
    ]
    table = pd.DataFrame(rows)
    return table.assign(share_error=np.sqrt(table["share"] * (1 - table["share"]) / plan.replications))
