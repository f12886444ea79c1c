"""What a Monte Carlo experiment found, in sentences."""

import pandas as pd

from dar_core.basics.phrases import count
from dar_core.study.replication import Experiment
from dar_core.study.summary import geometric_mean, ratios_to_paper, rmse_ratio


def finding(experiment: Experiment, figures: pd.DataFrame) -> str:
    text = (
        f"Over {count(experiment.replications, 'sample')}, NM-QMLE's RMSE is "
        f"{rmse_ratio(figures, 'gaussian'):.2f} times the Gaussian QMLE's and "
        f"{rmse_ratio(figures, 'mle'):.2f} times that of the MLE, which knows the law."
    )
    if len(ratios := ratios_to_paper(figures)):
        text += f" It is {geometric_mean(ratios):.2f} times the paper's figure."
    return text


def design_of(experiment: Experiment) -> str:
    """All that it takes to run the experiment again."""
    design, ceiling = experiment.design, experiment.max_alpha
    params = zip(design.dynamics.names(), design.params, strict=True)
    truth = ", ".join(f"{name} = {value:.4g}" for name, value in params)
    samples = f"{count(experiment.replications, 'sample')} of {experiment.length:,}"
    text = f"Errors of the estimators in {samples}, with {truth} and seed {experiment.seed}."
    return text if ceiling is None else f"{text} Each alpha is at most {ceiling:g}."


def caveats(experiment: Experiment, figures: pd.DataFrame) -> str:
    failed = int(figures.groupby("method")["not_converged"].first().sum())
    fits = experiment.replications * len(experiment.methods)
    text = (
        "Ratios are geometric means over the parameters. "
        f"{failed:,} of {fits:,} fits did not converge; no sample is left out."
    )
    if not experiment.law.finite_fourth_moment:
        text += (
            " This law has no fourth moment, so one sample can decide the RMSE of ω and α: "
            "the median is the steadier guide."
        )
    return text


def ceiling_note(experiment: Experiment, figures: pd.DataFrame) -> str:
    """How often the ceiling binds, and what that does to the comparison."""
    ceiling, design = experiment.max_alpha, experiment.design
    held = int(figures.loc[figures["method"] == "nm-qmle", "on_ceiling"].iloc[0])
    text = (
        f"The ceiling of {ceiling:g} holds down NM-QMLE's α in {held:,} of "
        f"{count(experiment.replications, 'sample')}. "
    )
    if experiment.excludes_truth:
        largest = max(design.params[design.dynamics.alphas])
        return text + f"It lies below the true α of {largest:.4g}, so no estimator can find the truth."
    return text + (
        "A ceiling near the true α flatters any estimator, and it is our inference that one explains "
        "the paper's figures."
    )
