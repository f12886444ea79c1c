"""The extended model's quantile loss over that of arch's AR(1)-GJR skewed t, series by series."""

import argparse

import numpy as np

import dar_core as dc
from dar_core.risk.models import MODELS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE", help="the bundled sample by default")
    parser.add_argument("--refit-every", type=int, default=20, metavar="N", help="for both models")
    options = parser.parse_args()
    models = MODELS["extended"], dc.GARCH("skewt", leverage=True, autoregression=True)
    means = []
    for data in [dc.read_returns(file) for file in options.files] or [dc.sample_returns()]:
        returns = data.between("2005-01-01").returns
        runs = [dc.backtest(returns, model, 500, refit_every=options.refit_every) for model in models]
        ours, theirs = (run.tests()["quantile_loss"].to_numpy() for run in runs)
        means.append(np.exp(np.log(ours / theirs).mean()))
        failures = " and ".join(str(run.failures) for run in runs)
        print(f"{data.name}: {(ours / theirs).round(3)}, mean {means[-1]:.3f}; failed fits {failures}")
    print(f"Geometric mean {np.exp(np.log(means).mean()):.4f}, highest series {max(means):.3f}")


if __name__ == "__main__":
    main()
