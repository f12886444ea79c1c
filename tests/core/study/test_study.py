import numpy as np
import pandas as pd
import pytest
from arch.univariate import SkewStudent
from scipy import integrate, stats

import dar_core as dc
from dar_core.dar.dynamics import Dynamics
from dar_core.runtime import workers
from dar_core.study import tables
from dar_core.study.laws import LAWS, SkewedT, SkewNormal
from dar_core.study.simulation import Design, simulate
from tests import plain

X = np.linspace(-4, 4, 17)


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_a_law_is_standardised_and_draws_follow_its_density(law):
    def integral(power, end=np.inf):
        pieces = [-np.inf, *[x for x in X if x < end], end]
        parts = zip(pieces, pieces[1:], strict=False)  # noqa: RUF007
        return sum(integrate.quad(lambda x: x**power * law.pdf(x), a, b)[0] for a, b in parts)

    assert [integral(power) for power in range(3)] == pytest.approx([1, 0, 1], abs=1e-4)
    draws = law.draw(np.random.default_rng(0), 200_000)
    for x in (-1.5, -0.5, 0, 0.5, 1.5):
        assert np.mean(draws < x) == pytest.approx(integral(0, x), abs=0.004)


def test_densities_match_arch_and_scipy():
    hansen = SkewStudent().loglikelihood([4, -0.5], X, np.ones(len(X)), individual=True)
    assert np.log(SkewedT(4, -0.5).pdf(X)) == pytest.approx(hansen)
    assert SkewedT(5).pdf(X) == pytest.approx(plain.unit_t(5).pdf(X))
    raw = stats.skewnorm(2)
    assert SkewNormal(2).pdf(X) == pytest.approx(raw.std() * raw.pdf(raw.mean() + raw.std() * X))


def test_a_path_follows_its_equations():
    design = Design(Dynamics(2, True, True, True), (0.1, 0.2, -0.1, 0.3, 0.1, 0.05, 0.1, 0.6))
    y = simulate(design, LAWS["t(10)"], 20_000, [0])[0]
    residuals = plain.residuals(y, dict(zip(design.dynamics.names(), design.params, strict=True)))
    assert stats.kstest(residuals, plain.unit_t(10).cdf).pvalue > 0.01


def test_a_path_depends_only_on_its_seed_and_number():
    design, law = tables.DESIGNS[3], LAWS["t(5)"]
    assert (simulate(design, law, 99, range(5), 7)[3] == simulate(design, law, 99, [3], 7)[0]).all()
    assert (simulate(design, law, 99, [3], 8) != simulate(design, law, 99, [3], 7)).all()


def test_an_explosive_design_is_refused():
    with pytest.raises(dc.DataError, match="explodes"):
        simulate(Design.of([1.5], 1, [4]), LAWS["t(5)"], 500, [0])


def test_any_workers_give_the_same_table_and_it_is_near_the_papers():
    results = []
    for pool in (workers.threads(1), workers.processes(2)):
        with pool as started:
            results.append(tables.replicate([1], started, replications=200, laws=["skew normal(5)"])[1])
    pd.testing.assert_frame_equal(*results, check_exact=True)
    ours = results[0][results[0]["method"] != "three-step"]
    assert (ours["rmse"] / ours["paper_rmse"]).between(0.7, 1.2).all()
