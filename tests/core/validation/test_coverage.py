import itertools

import arch.univariate as arch
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dar_core as dc
from dar_core.basics.distributions import chi2_tail


def coverage(hits, level):
    return dc.coverage_tests(np.where(hits, -2.0, 1.0), np.full(len(hits), -1.0), level)


def sequence(days, exceptions, pairs=0, first=3):
    """Isolated exceptions, the first few of them followed by another."""
    hits = np.zeros(days, dtype=bool)
    places = first + 4 * np.arange(exceptions - pairs)
    hits[places] = hits[places[:pairs] + 1] = True
    return hits


def test_matlabs_examples():
    found = coverage(sequence(1043, 57, pairs=4), 0.05)
    figures = found.lr_pof, found.p_pof, found.lr_cci, found.p_cci, found.lr_cc, found.p_cc
    assert figures == pytest.approx((0.46147, 0.49694, 0.25866, 0.61104, 0.72013, 0.69763), abs=1e-5)
    found = coverage(sequence(1043, 17), 0.01)
    assert (found.lr_pof, found.p_pof) == pytest.approx((3.5118, 0.060933), rel=2e-5)


@pytest.mark.parametrize(
    ("level", "exceptions", "pairs", "printed"),
    [(0.01, 54, 1, 2.8779), (0.025, 118, 3, 1.1553), (0.05, 242, 15, 3.8709)],
)
def test_the_papers_statistics(level, exceptions, pairs, printed):
    assert coverage(sequence(4278, exceptions, pairs), level).lr_cc == pytest.approx(printed, abs=5e-5)


def test_extremes():
    none, every = coverage(np.zeros(250, bool), 0.01), coverage(np.ones(40, bool), 0.05)
    assert (none.lr_pof, none.lr_cci, every.lr_pof, every.lr_cci) == pytest.approx(
        (5.025168, 0, 239.658582, 0)
    )
    assert coverage(sequence(4523, 253), 0.05).lr_pof == pytest.approx(3.236772)


def test_every_short_sequence_has_finite_statistics():
    for days in range(1, 8):
        for hits in itertools.product([False, True], repeat=days):
            found = coverage(np.array(hits), 0.05)
            assert min(found.lr_pof, found.lr_cci) >= 0 and 0 <= found.p_cc <= 1


@pytest.mark.parametrize("seed", range(30))
def test_arch_agrees(seed):
    rng = np.random.default_rng(seed)
    days, level = int(rng.integers(5, 6000)), float(rng.choice([0.01, 0.025, 0.05]))
    returns = np.repeat(rng.normal(size=days), rng.integers(1, 2 + seed % 2, days))
    var = rng.uniform(1, 3, len(returns))
    ours = dc.coverage_tests(returns, -var, level)
    theirs = (
        arch.kupiec_pof(returns, var, level),
        arch.christoffersen_independence(returns, var),
        arch.christoffersen_conditional_coverage(returns, var, level),
    )
    assert [ours.lr_pof, ours.lr_cci, ours.lr_cc] == pytest.approx([t.stat for t in theirs], abs=1e-8)
    assert [ours.p_pof, ours.p_cci, ours.p_cc] == pytest.approx([t.pval for t in theirs], abs=1e-7)


def test_chi_squared_tail():
    for freedom, x in itertools.product(range(1, 12), [0, 1e-9, 0.3, 4, 30, 900]):
        assert chi2_tail(x, freedom) == pytest.approx(stats.chi2.sf(x, freedom), rel=1e-11, abs=0)


def test_forecasts_are_matched_to_their_own_days(sample_run, sp500):
    assert dc.coverage_tests(sp500, sample_run.quantiles[0.01], 0.01).exceptions == 56
    with pytest.raises(dc.DataError, match="same index"):
        dc.coverage_tests(sp500[:-1], sample_run.quantiles[0.01], 0.01)
    with pytest.raises(dc.DataError, match="one of each"):
        dc.coverage_tests([1, 2], [1], 0.01)
    with pytest.raises(dc.DataError, match="missing"):
        dc.coverage_tests(pd.Series([1.0, 2.0]), pd.Series([np.nan, 1.0]), 0.01)


def test_a_loss_equal_to_the_var_is_no_exception():
    assert (
        dc.coverage_tests([0.0, -1.0, 4.48 - 4.53, -1.001], [0.0, -1.0, -0.05, -1.0], 0.05).exceptions
        == 1
    )
